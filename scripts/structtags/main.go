// Command structtags lists the JSON and YAML keys of every exported type of the module in the current folder.
//
// apidiff ignores struct tags, so .ci/compat.sh compares this list with that of the released commit.
// A key is named by its path from an exported type, which stays the same when a type moves behind an alias.
package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
)

func main() {
	log.SetFlags(0)
	list := exec.Command("go", "list", "-export", "-deps", "-buildvcs=false",
		"-f", "{{.ImportPath}}\t{{.Name}}\t{{.DepOnly}}\t{{.Export}}", "./...")
	list.Stderr = os.Stderr
	listing, err := list.Output()
	if err != nil {
		log.Fatalf("go list: %v", err)
	}
	exportFiles := map[string]string{}
	var public []string
	for line := range strings.Lines(string(listing)) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		path := fields[0]
		name := fields[1]
		depOnly := fields[2]
		exportFiles[path] = fields[3]
		if depOnly == "false" && name != "main" && fields[3] != "" && !strings.Contains(path+"/", "/internal/") {
			public = append(public, path)
		}
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(exportFiles[path]) }
	packages := importer.ForCompiler(token.NewFileSet(), "gc", open)
	for _, path := range public {
		pkg, err := packages.Import(path)
		if err != nil {
			log.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok && object.Exported() {
				printKeys("json", object.Type(), "JSON of "+pkg.Name()+"."+name+": ", nil)
				printKeys("yaml", object.Type(), "YAML of "+pkg.Name()+"."+name+": ", nil)
			}
		}
	}
}

// printKeys prints the keys that a kind of tag declares in a type. The parents end the recursion of a type that
// contains itself.
func printKeys(kind string, t types.Type, path string, parents []*types.Struct) {
	switch t := t.Underlying().(type) {
	case *types.Pointer:
		printKeys(kind, t.Elem(), path, parents)
	case interface{ Elem() types.Type }:
		printKeys(kind, t.Elem(), path+"[]", parents)
	case *types.Struct:
		if slices.Contains(parents, t) {
			return
		}
		parents = append(parents, t)
		for i := range t.NumFields() {
			field := t.Field(i)
			key, options, _ := strings.Cut(reflect.StructTag(t.Tag(i)).Get(kind), ",")
			switch {
			case key == "" && (field.Embedded() || options == "inline"):
				printKeys(kind, field.Type(), path, parents)
			case key != "" && key != "-" && field.Exported():
				fmt.Printf("%s.%s exists\n", path, key)
				if kind == "json" && !strings.Contains(options, "omit") {
					fmt.Printf("%s.%s is never left out\n", path, key)
				}
				printKeys(kind, field.Type(), path+"."+key, parents)
			}
		}
	}
}
