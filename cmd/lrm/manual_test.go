package main

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
)

var fence = regexp.MustCompile("(?ms)(?:^<!-- file: (\\S+) -->\n)?^```(\\w*)\n(.*?)^```")

// TestTheManualsCommandsRun runs each console block, and looks for the lines
// that it shows in what they print. A block after <!-- file: NAME --> is written to that file.
func TestTheManualsCommandsRun(t *testing.T) {
	sharedtest.Slow(t)
	root := sharedtest.Root(t)
	commands := 0
	for _, page := range append(glob(t, "docs/guide/*.md"), "README.md") {
		t.Run(page, func(t *testing.T) {
			text, err := os.ReadFile(filepath.Join(root, page))
			if err != nil {
				t.Fatal(err)
			}
			t.Chdir(t.TempDir())
			if err := os.CopyFS("examples", os.DirFS(filepath.Join(root, "examples"))); err != nil {
				t.Fatal(err)
			}
			for _, block := range fence.FindAllStringSubmatch(string(text), -1) {
				if block[1] != "" {
					if err := os.WriteFile(block[1], []byte(block[3]), 0o600); err != nil {
						t.Fatal(err)
					}
				}
				for _, exchange := range strings.Split("\n"+block[3], "\n$ ")[1:] {
					if block[2] == "console" {
						replay(t, strings.Split(strings.TrimSpace(exchange), "\n"))
						commands++
					}
				}
			}
		})
	}
	if commands == 0 {
		t.Error("the manual shows no command")
	}
}

// glob returns the paths, relative to the repository, that match any of the patterns.
func glob(t *testing.T, patterns ...string) (paths []string) {
	for _, pattern := range patterns {
		matches, err := fs.Glob(os.DirFS(sharedtest.Root(t)), pattern)
		if err != nil || len(matches) == 0 {
			t.Fatalf("nothing matches %s: %v", pattern, err)
		}
		paths = append(paths, matches...)
	}
	return paths
}

// replay runs a command line and checks the lines after it.
func replay(t *testing.T, lines []string) {
	line, _, _ := strings.Cut(strings.Replace(lines[0], "go run ./cmd/lrm", "lrm", 1), " #")
	var printed strings.Builder
	for command := range strings.SplitSeq(line, "&&") {
		words := strings.Fields(strings.ReplaceAll(command, "'", ""))
		switch {
		case words[0] == "cd":
			t.Chdir(words[1])
		case words[0] != "lrm":
			t.Fatalf("%s: this test runs only lrm and cd", command)
		case run(t.Context(), words[1:], &printed, &printed) != 0:
			t.Fatalf("%s failed:\n%s", command, &printed)
		}
	}
	rest := strings.Split(printed.String(), "\n")
	for _, shown := range lines[1:] {
		if shown == "" || shown == "..." {
			continue
		}
		at := slices.IndexFunc(rest, func(got string) bool {
			return slices.EqualFunc(strings.Fields(got), strings.Fields(shown), sameWord)
		})
		if at < 0 {
			t.Fatalf("%s does not print\n%s\nbut\n%s", lines[0], shown, &printed)
		}
		rest = rest[at+1:]
	}
}

// sameWord allows for the last digit, which other processors may round differently.
func sameWord(got, shown string) bool {
	a, errA := strconv.ParseFloat(got, 64)
	b, errB := strconv.ParseFloat(shown, 64)
	return got == shown || errA == nil && errB == nil && math.Abs(a-b) <= 0.002*math.Abs(b)
}

func TestTheManualsLinksHaveTargets(t *testing.T) {
	root := sharedtest.Root(t)
	link := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	notInAnchor := regexp.MustCompile(`[^\pL\pN\n _-]`)
	for _, page := range glob(t, "*.md", "docs/*.md", "docs/*/*.md") {
		page = filepath.Join(root, page)
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range link.FindAllStringSubmatch(fence.ReplaceAllString(string(text), ""), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			content, _ := os.ReadFile(target) // a folder has none
			anchors := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(string(content)), ""), " ", "-")
			hasAnchor := match[2] == "" || strings.Contains("\n"+anchors, "\n-"+match[2]+"\n")
			if _, err := os.Stat(target); err != nil || !hasAnchor {
				t.Errorf("%s: %s has no target", filepath.Base(page), match[0])
			}
		}
	}
}
