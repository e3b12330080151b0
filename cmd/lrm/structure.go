package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/report/text"
	"github.com/load-response/lrm/structure"
)

type structureFlags struct {
	format                  *output.Format
	options                 structure.Options
	load                    structure.StaticLoad
	depth                   float64
	keep                    int
	margin, fixity          string
	reference               []float64
	show                    []string
	soil, subdyn, elastodyn string
	subdynOptions           structure.SubDynOptions
}

var fixities = map[string]structure.Fixity{
	"soil-file": structure.SoilFile,
	"one-beam":  structure.OneBeam,
	"two-beams": structure.TwoBeams,
}

func structureCommand() *cobra.Command {
	var f structureFlags
	cmd := &cobra.Command{
		Use:   "structure FILE",
		Short: "Natural frequencies, deflections and reduced models of a support structure",
		Long: `Analyse a tower, monopile or jacket on its foundation. FILE is a structure's YAML
file, a SubDyn input file, or a built-in name: ` + strings.Join(structure.BuiltIn(), ", ") + `.

x points downwind and z up. Moments follow the right-hand rule.`,
		Example: `  lrm structure iea15mw --water-depth 42
  lrm structure jacket.dat --keep 8 --force 2e6,0,0 --format json
  lrm structure pile.yaml --write-subdyn SubDyn.dat --openfast-version 3.5 --write-elastodyn Tower.dat`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.format = formatFlag(cmd, output.Text)
	flags := cmd.Flags()
	flags.IntVar(&f.options.Modes, "modes", 0, "number `N` of natural modes (default 12, or 30 for a SubDyn file)")
	flags.Float64Var(&f.depth, "water-depth", 0, "place a monopile in this water depth, in `METRES`")
	flags.StringVar(&f.margin, "margin", "10%", "`SHARE` by which the first frequency should clear the 1P and 3P bands")
	flags.IntVar(&f.keep, "keep", 0,
		"keep `N` interior modes in the reduction: 0 for Guyan, -1 for all (default: the file's)")
	flags.Float64SliceVar(&f.reference, "reference", nil,
		"point `X,Y,Z` of a SubDyn file's transition piece (default: its joints' centroid)")
	flags.Float64SliceVar(&f.load.Force, "force", nil,
		"static force `X,Y,Z` in N, on the tower's top or else the transition piece")
	flags.Float64SliceVar(&f.load.Moment, "moment", nil, "static moment `X,Y,Z` in N m")
	flags.Float64SliceVar(&f.load.Offset, "offset", nil, "move the static load by `X,Y,Z` metres")
	flags.StringVar(&f.load.Joint, "joint", "", "put the static load on the joint `NAME`")
	flags.BoolVar(&f.load.Weight, "weight", false, "add the structure's own weight to the static load")
	flags.StringSliceVar(&f.show, "show", nil, "print these `TABLES`: "+strings.Join(text.StructureTables(), ", "))
	flags.StringVar(&f.soil, "write-soil", "", "write the foundation as a SubDyn soil `FILE`")
	flags.StringVar(&f.subdyn, "write-subdyn", "", "write the substructure and its foundation as a SubDyn input `FILE`")
	flags.StringVar(&f.fixity, "fixity", "soil-file",
		"`FORM` of the foundation in that file: soil-file, one-beam or two-beams")
	flags.StringVar(&f.subdynOptions.OpenFAST, "openfast-version", "",
		"`VERSION` of OpenFAST that will read that file: "+strings.Join(structure.OpenFASTVersions(), ", ")+
			" (default 4.0)")
	flags.StringVar(&f.elastodyn, "write-elastodyn", "",
		"write the tower and its mode shapes as an ElastoDyn tower `FILE`")
	for _, name := range []string{"reference", "force", "moment", "offset"} {
		flags.Lookup(name).DefValue = "" // or the help shows "(default [])"
	}
	completeWith(cmd, "show", text.StructureTables()...)
	completeWith(cmd, "fixity", "soil-file", "one-beam", "two-beams")
	completeWith(cmd, "openfast-version", structure.OpenFASTVersions()...)
	return cmd
}

// parse checks the flags and fills in the options.
func (f *structureFlags) parse(given func(flag string) bool) error {
	for _, vector := range []struct {
		flag   string
		values []float64
	}{{"reference", f.reference}, {"force", f.load.Force}, {"moment", f.load.Moment}, {"offset", f.load.Offset}} {
		if vector.values != nil && len(vector.values) != 3 {
			return usagef("--%s takes three numbers, as in 1,0,0", vector.flag)
		}
	}
	for _, name := range f.show {
		if !slices.Contains(text.StructureTables(), name) {
			return usagef("--show %q is not one of %s", name, strings.Join(text.StructureTables(), ", "))
		}
	}
	margin, err := table.ParseNumber(f.margin)
	fixity, knownFixity := fixities[f.fixity]
	loaded := given("force") || given("moment") || f.load.Weight
	switch {
	case err != nil || margin < 0 || margin >= 1:
		return usagef("--margin takes a share, such as 0.05 or 5%%")
	case !knownFixity || given("fixity") && f.subdyn == "":
		return usagef("--fixity takes soil-file, one-beam or two-beams, and goes with --write-subdyn")
	case given("openfast-version") && f.subdyn+f.soil+f.elastodyn == "":
		return usagef("--openfast-version goes with --write-subdyn")
	case given("modes") && f.options.Modes < 1:
		return usagef("--modes must be at least 1")
	case given("water-depth") && !(f.depth > 0):
		return usagef("--water-depth must be positive")
	case !loaded && (given("offset") || given("joint")):
		return usagef("--offset and --joint need --force or --moment")
	case f.sameOutputTwice():
		return usagef("each --write flag needs a file of its own")
	}
	if err := f.subdynOptions.Check(); err != nil {
		return usagef("--openfast-version: %w", err)
	}
	f.subdynOptions.Fixity = fixity
	f.options.Margin = &margin
	f.options.Shapes = slices.Contains(f.show, "shapes")
	if loaded {
		f.options.Load = &f.load
	}
	if given("keep") {
		f.options.Keep = &f.keep
	}
	if f.reference != nil {
		f.options.Reference = (*[3]float64)(f.reference)
	}
	return nil
}

func (f *structureFlags) sameOutputTwice() bool {
	same := func(a, b string) bool { return a != "" && filepath.Clean(a) == filepath.Clean(b) }
	return same(f.soil, f.subdyn) || same(f.soil, f.elastodyn) || same(f.subdyn, f.elastodyn)
}

func (f *structureFlags) run(cmd *cobra.Command, path string) error {
	if err := f.parse(cmd.Flags().Changed); err != nil {
		return err
	}
	s, err := structure.Load(path)
	if err != nil {
		return err
	}
	if s, err = s.At(structure.Position{WaterDepth: f.depth}); err != nil {
		return err
	}
	result, err := s.Analyse(cmd.Context(), f.options)
	if err != nil {
		return err
	}
	warn(cmd, result.Warnings...)
	if err := f.write(cmd, s); err != nil {
		return err
	}
	tables := text.StructureOptions{Tables: f.show, Reduction: f.options.Keep != nil}
	return text.Structure(cmd.OutOrStdout(), *f.format, result, tables)
}

// write writes the files of the --write flags.
func (f *structureFlags) write(cmd *cobra.Command, s *structure.Structure) error {
	wrote := func(what string) { fmt.Fprintln(cmd.ErrOrStderr(), "wrote", what) }
	if f.soil != "" {
		if err := s.WriteSoil(f.soil); err != nil {
			return err
		}
		wrote(f.soil)
	}
	if f.subdyn != "" {
		files, err := s.WriteSubDynWith(f.subdyn, f.subdynOptions)
		if err != nil {
			return err
		}
		written := strings.Join(files.Paths, " and ") + " for OpenFAST " + files.OpenFAST
		if f.subdynOptions.OpenFAST == "" {
			written += "; any other version needs --openfast-version"
		}
		wrote(written)
	}
	if f.elastodyn != "" {
		if err := s.WriteElastoDyn(cmd.Context(), f.elastodyn); err != nil {
			return err
		}
		wrote(f.elastodyn)
	}
	return nil
}
