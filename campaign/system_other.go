//go:build unix && !linux

package campaign

import "syscall"

// endWithParent has no means here: the command of a killed lrm runs on, and the next lrm waits for it.
func endWithParent(*syscall.SysProcAttr) {}
