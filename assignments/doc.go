// Package assignments is the folder of manifests and handout texts.
package assignments
