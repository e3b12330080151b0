//go:build unix && !linux

package campaign

import "syscall"

// endWithParent is not possible on these systems. The command of a killed lrm keeps
// running, and the next lrm waits for it.
func endWithParent(*syscall.SysProcAttr) {}
