// Package reference is the folder of solutions, one package per part.
package reference
