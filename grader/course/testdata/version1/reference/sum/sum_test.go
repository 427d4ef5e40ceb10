package sum

import "testing"

func TestA(t *testing.T) {}
func TestB(t *testing.T) {}
