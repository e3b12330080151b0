package structure

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/structure/internal/subdyn"
)

// defaultOpenFAST is the release that a SubDyn file is written for unless another is named.
const defaultOpenFAST = "4.0"

// A release is a minor version of OpenFAST. Its patches do not change the input files.
type release struct {
	version string
	layout  subdyn.Layout
}

var releases = []release{
	{"3.5", subdyn.Layout35},
	{"4.0", subdyn.Layout40},
	{"4.1", subdyn.Layout41},
	{"4.2", subdyn.Layout41},
	{"5.0", subdyn.Layout50},
}

// OpenFASTVersions lists the releases of OpenFAST that a SubDyn file can be written for, the oldest first.
func OpenFASTVersions() (versions []string) {
	for _, r := range releases {
		versions = append(versions, r.version)
	}
	return versions
}

// versionText matches 3.5, 3.5.5, 3.5.x, v4.1.2, and OpenFAST-v4.1.2-dirty as the program prints it.
var versionText = regexp.MustCompile(`(?i)^(?:openfast[- ]?)?v?(\d+\.\d+)(?:\.(?:\d+|x))?(?:-\S+)?$`)

// findRelease returns the release that a version belongs to. A version that is not listed is an error, since
// most new ones have changed the layout.
func findRelease(version string) (release, error) {
	if match := versionText.FindStringSubmatch(strings.TrimSpace(cmp.Or(version, defaultOpenFAST))); match != nil {
		if i := slices.Index(OpenFASTVersions(), match[1]); i >= 0 {
			return releases[i], nil
		}
	}
	return release{}, fmt.Errorf("the SubDyn layout of OpenFAST %.40q is not known: name one of %s",
		version, strings.Join(OpenFASTVersions(), ", "))
}
