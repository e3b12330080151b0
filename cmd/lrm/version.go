package main

import "runtime/debug"

// version is set by the release script.
var version string

// programVersion returns the release, or else what the Go tool recorded of the source.
func programVersion() string {
	if version != "" {
		return version
	}
	build, ok := debug.ReadBuildInfo()
	if ok && build.Main.Version != "" && build.Main.Version != "(devel)" {
		return build.Main.Version
	}
	return "devel"
}
