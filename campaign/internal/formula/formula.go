// Package formula evaluates the arithmetic that design files and templates may hold.
package formula

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/wind"
)

// A Formula computes a number from the values of the names it was parsed with.
type Formula func(values []float64) float64

const maxLength = 1000

var (
	identifier  = regexp.MustCompile(`(^|[^\pL\pN_.])([\pL_])`)
	punctuation = regexp.MustCompile(`[^\pL\pN]+`)
)

// Key returns the spelling of a column's name in a formula: "Air density" is air_density.
func Key(name string) string {
	return strings.Trim(punctuation.ReplaceAllString(strings.ToLower(name), "_"), "_")
}

// Index returns the index of a name among names, or -1. It compares exactly first, and then by [Key].
func Index(names []string, name string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(known string) bool { return known != "" && Key(known) == Key(name) })
}

// Parse compiles numbers, names, + - * /, brackets and the usual functions.
// An empty string among the names marks a value that no formula can use.
func Parse(text string, names []string) (Formula, error) {
	if len(text) > maxLength {
		return nil, fmt.Errorf("a formula is longer than the limit of %d characters", maxLength)
	}
	// The prefix lets a column be named like a keyword of Go, such as "range".
	tree, err := parser.ParseExpr(identifier.ReplaceAllString(text, "${1}_$2"))
	if err != nil || strings.Contains(text, "//") || strings.Contains(text, "/*") {
		return nil, fmt.Errorf("%q is not a formula: write it like 0.05 + 0.02*U, with _ for a space in a name", text)
	}
	f, err := compile(tree, names)
	if err != nil {
		return nil, fmt.Errorf("in %q: %w", text, err)
	}
	return f, nil
}

var operators = map[token.Token]func(a, b float64) float64{
	token.ADD: func(a, b float64) float64 { return a + b },
	token.SUB: func(a, b float64) float64 { return a - b },
	token.MUL: func(a, b float64) float64 { return a * b },
	token.QUO: func(a, b float64) float64 { return a / b },
}

var (
	unary = map[string]func(float64) float64{
		"abs": math.Abs, "sqrt": math.Sqrt, "exp": math.Exp, "log": math.Log,
		"sin": math.Sin, "cos": math.Cos, "round": math.Round, "floor": math.Floor,
	}
	binary = map[string]func(a, b float64) float64{"min": math.Min, "max": math.Max, "pow": math.Pow, "mod": math.Mod}
)

var errUnsupported = errors.New("a formula can have numbers, names, + - * /, and the functions " +
	"abs, sqrt, exp, log, sin, cos, round and floor of one value, min, max, pow and mod of two, and interp")

func compile(node ast.Expr, names []string) (Formula, error) {
	switch node := node.(type) {
	case *ast.ParenExpr:
		return compile(node.X, names)
	case *ast.BasicLit:
		if value, err := strconv.ParseFloat(node.Value, 64); err == nil {
			return Constant(value), nil
		}
	case *ast.Ident:
		return variable(strings.TrimPrefix(node.Name, "_"), names)
	case *ast.UnaryExpr:
		if node.Op == token.ADD || node.Op == token.SUB {
			return combine(operators[node.Op], &ast.BasicLit{Value: "0"}, node.X, names)
		}
	case *ast.BinaryExpr:
		return combine(operators[node.Op], node.X, node.Y, names)
	case *ast.CallExpr:
		return call(node, names)
	}
	return nil, errUnsupported
}

// Constant returns the formula that always gives a value.
func Constant(value float64) Formula { return func([]float64) float64 { return value } }

func variable(name string, names []string) (Formula, error) {
	if i := Index(names, name); i >= 0 {
		return func(values []float64) float64 { return values[i] }, nil
	}
	if name == "pi" {
		return Constant(math.Pi), nil
	}
	var keys []string
	for _, known := range names {
		if known != "" {
			keys = append(keys, Key(known))
		}
	}
	return nil, fmt.Errorf("%s is not a number that this formula can use; %s", name, suggest.Hint(name, "names", keys))
}

func call(node *ast.CallExpr, names []string) (Formula, error) {
	function, ok := node.Fun.(*ast.Ident)
	if !ok {
		return nil, errUnsupported
	}
	name := strings.ToLower(strings.TrimPrefix(function.Name, "_"))
	if name == "interp" {
		return interpolate(node.Args, names)
	}
	if len(node.Args) == 2 {
		return combine(binary[name], node.Args[0], node.Args[1], names)
	}
	f := unary[name]
	if f == nil || len(node.Args) != 1 {
		return nil, errUnsupported
	}
	argument, err := compile(node.Args[0], names)
	return func(values []float64) float64 { return f(argument(values)) }, err
}

// interpolate compiles interp(x, x1, y1, x2, y2, ...), a table that is linear between its points.
func interpolate(args []ast.Expr, names []string) (Formula, error) {
	if len(args) < 3 || len(args)%2 == 0 {
		return nil, errors.New("interp takes a value and then pairs of numbers, like interp(U, 4, 0, 25, 23)")
	}
	numbers := make([]float64, len(args))
	for i := 1; i < len(args); i++ {
		constant, err := compile(args[i], nil)
		if err != nil {
			return nil, errors.New("the table of interp can hold only numbers")
		}
		numbers[i] = constant(nil)
	}
	var curve wind.Curve
	for i := 1; i < len(args); i += 2 {
		curve.Speed = append(curve.Speed, numbers[i])
		curve.Value = append(curve.Value, numbers[i+1])
	}
	if curve.Check() != nil {
		return nil, errors.New("in interp(x, x1, y1, x2, y2, ...), x1, x2 and so on must rise")
	}
	x, err := compile(args[0], names)
	return func(values []float64) float64 {
		at := x(values)
		if math.IsNaN(at) {
			return at
		}
		return curve.At(at)
	}, err
}

func combine(op func(a, b float64) float64, left, right ast.Expr, names []string) (Formula, error) {
	if op == nil {
		return nil, errUnsupported
	}
	a, err := compile(left, names)
	if err != nil {
		return nil, err
	}
	b, err := compile(right, names)
	return func(values []float64) float64 { return op(a(values), b(values)) }, err
}
