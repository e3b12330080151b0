// Package structures embeds the example structures, which lrm knows by name.
package structures

import "embed"

// Files holds the YAML files of this folder.
//
//go:embed *.yaml
var Files embed.FS
