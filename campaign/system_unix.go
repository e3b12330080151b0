//go:build unix

package campaign

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
)

// heldElsewhere takes a file's lock if it can. A file system without locks holds none.
func heldElsewhere(file *os.File) bool {
	return errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}

// confine makes a stop reach the command's children too. They also inherit the
// run's lock, so that any which outlive a killed lrm keep the next one out of their folder.
func confine(cmd *exec.Cmd, lock *os.File) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	endWithParent(cmd.SysProcAttr)
	cmd.ExtraFiles = []*os.File{lock}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

// release frees a lock that a daemon left by the command may still share.
func release(lock *os.File) {
	_ = syscall.Flock(int(lock.Fd()), syscall.LOCK_UN)
	lock.Close()
}
