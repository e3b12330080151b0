package main

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/internal/safefile"
)

// A picture is the file of a flag such as --report. Its path is empty where the flag is not given.
type picture struct {
	path, flag string
	extensions []string
}

// reportFlag adds --report to a command.
func reportFlag(cmd *cobra.Command) *picture {
	return pictureFlag(cmd, "report", "also write a self-contained page with charts to `FILE.html`", "html", "htm")
}

func pictureFlag(cmd *cobra.Command, flag, usage string, extensions ...string) *picture {
	p := &picture{flag: flag, extensions: extensions}
	cmd.Flags().StringVar(&p.path, flag, "", usage)
	_ = cmd.MarkFlagFilename(flag, extensions...) // the flag exists
	return p
}

// check refuses, before any work is done, a file that is an input or is named as another kind.
func (p *picture) check(inputs ...string) error {
	if err := safefile.CheckDistinct(p.path, inputs...); err != nil {
		return err
	}
	if extension := strings.ToLower(filepath.Ext(p.path)); p.path != "" && !slices.Contains(p.extensions, strings.TrimPrefix(extension, ".")) {
		return usagef("--%s %s: end the name in .%s", p.flag, p.path, p.extensions[0])
	}
	return nil
}

func (p *picture) write(fill func(io.Writer) error) error {
	if p.path == "" {
		return nil
	}
	return safefile.Write(p.path, fill)
}
