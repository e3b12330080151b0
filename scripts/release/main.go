// Command release builds lrm's archives and their checksums. Run it from the
// top of the checkout:
//
//	go run ./scripts/release [-o dist] [-platforms linux/amd64,...] VERSION
//
// The same source, version and Go toolchain give the same bytes.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
)

const allPlatforms = "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64"

// shipped lists what goes into every archive besides the program.
var shipped = []string{"README.md", "LICENSE", "docs", "schemas"}

func main() {
	log.SetFlags(0)
	folder := flag.String("o", "dist", "the `folder` for the archives")
	platforms := flag.String("platforms", allPlatforms, "the systems to build for")
	flag.Parse()
	if flag.NArg() != 1 || !regexp.MustCompile(`^v\d+\.\d+\.\d+(-[\w.]+)?$`).MatchString(flag.Arg(0)) {
		log.Fatal("usage: go run ./scripts/release [-o FOLDER] [-platforms OS/ARCH,...] VERSION, " +
			"with a version such as v1.0.0")
	}
	if err := release(flag.Arg(0), *folder, strings.Split(*platforms, ",")); err != nil {
		log.Fatal("release: ", err)
	}
}

func release(version, folder string, platforms []string) error {
	documents, err := readShipped()
	if err != nil {
		return fmt.Errorf("%w: run this from the top of the checkout", err)
	}
	var sums []byte
	for _, platform := range platforms {
		system, arch, ok := strings.Cut(platform, "/")
		if !ok {
			return fmt.Errorf("%q is not OS/ARCH", platform)
		}
		program := "lrm"
		pack := packTar
		extension := ".tar.gz"
		if system == "windows" {
			program = "lrm.exe"
			pack = packZip
			extension = ".zip"
		}
		environment := append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch)
		binary, errBuild := build(version, environment)
		licences, errLicences := thirdPartyLicences(environment)
		if err := errors.Join(errBuild, errLicences); err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		top := strings.Join([]string{"lrm", version, system, arch}, "_")
		files := []file{
			{name: program, data: binary, mode: 0o755},
			{name: "THIRD_PARTY_LICENSES", data: licences, mode: 0o644},
		}
		archive, err := pack(top, append(files, documents...))
		if err != nil {
			return err
		}
		path := filepath.Join(folder, top+extension)
		if err := safefile.WriteBytes(path, archive); err != nil {
			return err
		}
		fmt.Println(path)
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), top+extension)
	}
	return safefile.WriteBytes(filepath.Join(folder, "SHA256SUMS"), sums)
}

func readShipped() (files []file, err error) {
	for _, root := range shipped {
		err := fs.WalkDir(os.DirFS("."), root, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data, err := os.ReadFile(name)
			files = append(files, file{name: name, data: data, mode: 0o644})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

func runGo(environment []string, args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env, cmd.Stderr = environment, os.Stderr
	out, err := cmd.Output()
	return strings.TrimSpace(string(out)), err
}

func build(version string, environment []string) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "lrm-release")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	path := filepath.Join(scratch, "lrm")
	linkFlags := "-s -w -X main.version=" + version
	_, err = runGo(environment, "build", "-trimpath", "-buildvcs=false", "-ldflags", linkFlags, "-o", path, "./cmd/lrm")
	if err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// thirdPartyLicences joins the licences and notices of the modules that the program links, as they require.
func thirdPartyLicences(environment []string) ([]byte, error) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}\t{{.Dir}}{{end}}{{end}}"
	list, errList := runGo(environment, "list", "-deps", "-f", format, "./cmd/lrm")
	root, errRoot := runGo(environment, "env", "GOROOT")
	if err := errors.Join(errList, errRoot); err != nil {
		return nil, err
	}
	modules := append(strings.FieldsFunc(list, func(r rune) bool { return r == '\n' }),
		"The Go standard library\t"+root)
	slices.Sort(modules)
	isLicence := regexp.MustCompile(`(?i)^(licen[sc]e|copying|notice)`)
	var text []byte
	for _, module := range slices.Compact(modules) {
		name, dir, _ := strings.Cut(module, "\t")
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if !entry.IsDir() && isLicence.MatchString(entry.Name()) {
				licence, err := os.ReadFile(filepath.Join(dir, entry.Name()))
				if err != nil {
					return nil, err
				}
				text = fmt.Appendf(text, "==== %s: %s\n\n%s\n", name, entry.Name(), licence)
			}
		}
	}
	return text, nil
}
