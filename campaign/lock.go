package campaign

import (
	"context"
	"os"
	"time"
)

// awaitLock opens a file and waits for its lock, which lasts until the file is closed.
// The system frees the lock of a killed process, so no lock goes stale.
func awaitLock(ctx context.Context, path string) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	const retryInterval = 50 * time.Millisecond
	for lockIsTaken(file) {
		if err := sleep(ctx, retryInterval); err != nil {
			file.Close()
			return nil, err
		}
	}
	return file, nil
}

func isLocked(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	return lockIsTaken(file)
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
