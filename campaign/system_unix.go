//go:build unix

package campaign

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
)

// lockIsTaken tries to lock a file, and reports whether another process holds the
// lock. On a file system without locks it reports false.
func lockIsTaken(file *os.File) bool {
	return errors.Is(syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
}

// bindToParent makes cancelling a command also kill its children. They inherit the run's lock,
// so that any that outlive a killed lrm keep the next lrm out of their folder.
func bindToParent(cmd *exec.Cmd, lock *os.File) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	endWithParent(cmd.SysProcAttr)
	cmd.ExtraFiles = []*os.File{lock}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

// release unlocks explicitly, since a daemon that the command left behind may still share the file.
func release(lock *os.File) {
	_ = syscall.Flock(int(lock.Fd()), syscall.LOCK_UN)
	lock.Close()
}
