package main

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/internal/safefile"
)

// An outputFile is the file that a flag such as --report names. Its path is empty if the flag is not given.
type outputFile struct {
	path, flag string
	extensions []string
}

// reportFlag adds --report to a command.
func reportFlag(cmd *cobra.Command) *outputFile {
	return outputFileFlag(cmd, "report", "also write a self-contained page with charts to `FILE.html`", "html", "htm")
}

func outputFileFlag(cmd *cobra.Command, flag, usage string, extensions ...string) *outputFile {
	f := &outputFile{flag: flag, extensions: extensions}
	cmd.Flags().StringVar(&f.path, flag, "", usage)
	_ = cmd.MarkFlagFilename(flag, extensions...) // the flag exists
	return f
}

// check returns an error if the file is one of the inputs or has the wrong extension. Call it before the work starts.
func (f *outputFile) check(inputs ...string) error {
	if err := safefile.CheckDistinct(f.path, inputs...); err != nil {
		return err
	}
	extension := strings.TrimPrefix(strings.ToLower(filepath.Ext(f.path)), ".")
	if f.path != "" && !slices.Contains(f.extensions, extension) {
		return usagef("--%s %s: end the name in .%s", f.flag, f.path, strings.Join(f.extensions, " or ."))
	}
	return nil
}

func (f *outputFile) write(fill func(io.Writer) error) error {
	if f.path == "" {
		return nil
	}
	return safefile.Write(f.path, fill)
}
