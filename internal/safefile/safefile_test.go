package safefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/load-response/lrm/internal/sharedtest"
)

func wantAlone(t *testing.T, path, content string) {
	t.Helper()
	data, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if string(data) != content || len(entries) != 1 {
		t.Errorf("the file holds %.20q, in a folder of %d files", data, len(entries))
	}
}

func TestFailedWriteKeepsTheEarlierFile(t *testing.T) {
	path := sharedtest.File(t, "model", "earlier")
	failure := errors.New("no more")
	err := Write(path, func(w io.Writer) error {
		fmt.Fprint(w, strings.Repeat("x", MB))
		return failure
	})
	if !errors.Is(err, failure) {
		t.Fatal(err)
	}
	wantAlone(t, path, "earlier")
	if err := WriteBytes(path, []byte("later")); err != nil {
		t.Fatal(err)
	}
	wantAlone(t, path, "later")
}

// TestWriter is the child process of the two tests after it.
func TestWriter(t *testing.T) {
	path := os.Getenv("SAFEFILE_PATH")
	if path == "" {
		t.Skip("runs only as a child process")
	}
	fmt.Println(Write(path, func(w io.Writer) error {
		fmt.Fprint(w, strings.Repeat("x", MB)) // any error must come out of Write
		if os.Getenv("SAFEFILE_WAIT") != "" {
			fmt.Println("half way")
			time.Sleep(time.Minute)
		}
		return nil
	}))
}

func TestKillKeepsTheEarlierFile(t *testing.T) {
	path := sharedtest.File(t, "model", "earlier")
	child := exec.Command(os.Args[0], "-test.run=^TestWriter$")
	child.Env = append(os.Environ(), "SAFEFILE_PATH="+path, "SAFEFILE_WAIT=1")
	out, err := child.StdoutPipe()
	if err := errors.Join(err, child.Start()); err != nil {
		t.Fatal(err)
	}
	line, _ := bufio.NewReader(out).ReadString('\n')
	_ = child.Process.Kill()
	_ = child.Wait()
	if data, _ := os.ReadFile(path); line != "half way\n" || string(data) != "earlier" {
		t.Errorf("after %q the file holds %.20q", line, data)
	}
}

func TestFullDiskKeepsTheEarlierFile(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs ulimit")
	}
	path := sharedtest.File(t, "model", "earlier")
	// A limit on file size fails a write part way, as a full disk does.
	child := exec.Command("sh", "-c", `trap '' XFSZ; ulimit -f 100; exec "$0" -test.run='^TestWriter$'`, os.Args[0])
	child.Env = append(os.Environ(), "SAFEFILE_PATH="+path)
	if out, _ := child.Output(); !strings.Contains(string(out), "cannot write "+path+": file too large") {
		t.Errorf("the writer said %q", out)
	}
	wantAlone(t, path, "earlier")
}

func TestLinksAndModes(t *testing.T) {
	path := sharedtest.File(t, "data.csv", "earlier")
	link := filepath.Join(t.TempDir(), "link.csv")
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links and file modes")
	}
	if err := errors.Join(os.Symlink(path, link), os.Chmod(path, 0o600)); err != nil {
		t.Fatal(err)
	}
	if CheckDistinct(link, "absent", path) == nil || CheckDistinct(link+".new", path) != nil {
		t.Error("CheckDistinct does not see through a link, or objects to a new file")
	}
	if err := WriteBytes(link, []byte("later")); err != nil {
		t.Fatal(err)
	}
	wantAlone(t, path, "later")
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 {
		t.Errorf("the mode became %v", info.Mode())
	}
}

func TestReadKeepsToItsLimit(t *testing.T) {
	path := sharedtest.File(t, "data", strings.Repeat("x", 5000))
	if data, err := Read(path, 5000); len(data) != 5000 || err != nil {
		t.Errorf("%d bytes, %v", len(data), err)
	}
	for name, want := range map[string]string{path: "limit", filepath.Dir(path): "folder", path + "2": "data2"} {
		if _, err := Read(name, 4999); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
