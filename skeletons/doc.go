// Package skeletons is the folder of starter code, one package per part, and the kit.
package skeletons
