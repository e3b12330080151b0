// Package subdyn reads and writes the input files of SubDyn, OpenFAST's module
// for substructures. Its versions differ in which lines they have, so values are
// found by their labels.
package subdyn

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/structure/frame"
	"github.com/load-response/lrm/structure/internal/six"
)

// AllModes is the Input.Modes that asks for every interior mode.
const AllModes = -1

// Input is what a SubDyn file says about the structure.
type Input struct {
	Title string
	// Frame has its interface tied, with the joints' centroid as the reference:
	// SubDyn takes that point from its caller, not from this file.
	Frame *frame.Frame
	// Modes is the number of interior modes to keep.
	Modes   int
	Damping frame.Damping
	// SoilFiles lists the files that it names.
	SoilFiles []string
	Warnings  []string
}

var signature = regexp.MustCompile(`(?im)^[ \t]*\d+[ \t,]+(NJoints|FEMMod|NDiv)\b|\A\s*----.*SubDyn`)

// Recognise reports whether data looks like a SubDyn input file.
func Recognise(data []byte) bool {
	decoded, _, err := table.Decode(slices.Clone(data), "")
	return err == nil && signature.Match(decoded)
}

type reader struct {
	*text
	Input
	joints map[int]int // index by identifier
	// typed is true in the newer layout, in which joints and members have a type.
	typed bool
}

// Parse reads the content of the file at path, and the soil files that it names.
func Parse(path string, data []byte) (*Input, error) {
	t, err := split(path, data)
	if err != nil {
		return nil, err
	}
	r := &reader{text: t, Input: Input{Frame: &frame.Frame{}}, joints: map[int]int{}}
	if len(t.lines) > 1 && t.lines[1].number == 2 {
		r.Title = strings.Join(t.lines[1].fields, " ")
	}
	for _, step := range []func(){
		r.readJoints, r.readMembers, r.readSupports, r.readInterface, r.readMasses, r.readReduction,
	} {
		step()
		if r.err != nil {
			return nil, r.err
		}
	}
	return &r.Input, nil
}

func (r *reader) warnf(format string, args ...any) {
	const maxWarnings = 20
	if warning := fmt.Sprintf(format, args...); len(r.Warnings) < maxWarnings && !slices.Contains(r.Warnings, warning) {
		r.Warnings = append(r.Warnings, warning)
	}
}

func (r *reader) readJoints() {
	joints := r.section("NJoints")
	for _, row := range joints.rows {
		id := r.integer(row, 0, "JointID")
		if _, twice := r.joints[id]; twice {
			r.failf(row, "joint %d is defined twice", id)
		}
		position := [3]float64{r.number(row, 1, "JointXss"), r.number(row, 2, "JointYss"), r.number(row, 3, "JointZss")}
		r.joints[id] = r.Frame.AddJoint(strconv.Itoa(id), position)
		const typeColumn, typedWidth = 4, 9
		newLayout := joints.column("JointType", -1) >= 0 || len(row.fields) >= typedWidth
		if newLayout && row.hasNumber(typeColumn) {
			r.typed = true
			if kind := r.integer(row, typeColumn, "JointType"); kind != 1 {
				r.failf(row, "joint %d has the unsupported joint type %d: only rigid (cantilever) joints, type 1, "+
					"are modelled", id, kind)
			}
		}
	}
}

// joint returns the index of the joint that a row refers to. user names the row in the error.
func (r *reader) joint(row line, column int, user string) int {
	id := r.integer(row, column, "joint")
	index, ok := r.joints[id]
	if !ok {
		r.failf(row, "%s refers to joint %d, which is not in the table of joints", user, id)
	}
	return index
}

type property struct {
	material frame.Material
	section  frame.Section
}

func (r *reader) readProperties() map[int]property {
	properties := map[int]property{}
	for _, row := range r.section("NPropSets", "NPropSetsBC", "NPropSetsCyl").rows {
		id := r.integer(row, 0, "PropSetID")
		if _, twice := properties[id]; twice {
			r.failf(row, "property set %d is defined twice", id)
		}
		p := property{
			material: frame.Material{
				Young:   r.number(row, 1, "YoungE"),
				Shear:   r.number(row, 2, "ShearG"),
				Density: r.number(row, 3, "MatDens"),
			},
			section: frame.Section{Diameter: r.number(row, 4, "XsecD"), Thickness: r.number(row, 5, "XsecT")},
		}
		if p.section.Thickness == 0 { // in SubDyn, this means a solid section
			p.section.Thickness = p.section.Diameter / 2
		}
		properties[id] = p
	}
	return properties
}

// The values of FEMMod.
const (
	eulerBernoulliModel = 1
	timoshenkoModel     = 3
)

// The values of GuyanDampMod.
const (
	noDamping = iota
	rayleighDamping
	matrixDamping
)

// memberTypes describes the unsupported member types, for the error.
var memberTypes = map[string]string{
	"1r": " (rectangular beam)",
	"2":  " (cable)",
	"3":  " (rigid link)",
	"4":  " (arbitrary beam)",
	"5":  " (spring)",
}

func (r *reader) readMembers() {
	beam := frame.SubDynTimoshenko
	switch model, l := r.setting("FEMMod"); model {
	case eulerBernoulliModel:
		beam = frame.SubDynEulerBernoulli
	case timoshenkoModel:
	default:
		r.failf(l, "FEMMod is %d, an unsupported element type: use 1 (Euler-Bernoulli) or 3 (Timoshenko)", model)
	}
	divisions, l := r.setting("NDiv")
	if divisions < 1 {
		r.failf(l, "NDiv is %d, and must be at least 1", divisions)
	}
	members := r.section("NMembers")
	properties := r.readProperties()
	seen := map[int]bool{}
	typeColumn := members.column("MType", -1)
	sizeColumn := members.column("MDivSize", -1)
	if r.typed {
		// SubDyn does not read the headers, so they are often left from an older version.
		typeColumn, sizeColumn = 5, 7
	}
	for _, row := range members.rows {
		id := r.integer(row, 0, "MemberID")
		if seen[id] {
			r.failf(row, "member %d is defined twice", id)
		}
		seen[id] = true
		if typeColumn >= 0 && typeColumn < len(row.fields) {
			kind := strings.ToLower(strings.Trim(row.fields[typeColumn], `"'`))
			if v, _ := parseNumber(kind); v != 1 && kind != "1c" {
				r.failf(row, "member %d has the unsupported member type %.20s%s: only circular beams, type 1, "+
					"are modelled", id, kind, memberTypes[kind])
			}
		}
		name := strconv.Itoa(id)
		m := frame.Member{
			Name:      name,
			From:      r.joint(row, 1, "member "+name),
			To:        r.joint(row, 2, "member "+name),
			Beam:      beam,
			Divisions: divisions,
		}
		if row.hasNumber(sizeColumn) {
			r.divide(&m, row, r.number(row, sizeColumn, "MDivSize"))
		}
		for end := range 2 {
			set := r.integer(row, 3+end, "MPropSetID")
			p, ok := properties[set]
			if !ok {
				r.failf(row, "member %d refers to property set %d, which is not in the table of circular sections",
					id, set)
			}
			m.Sections[end] = p.section
			if end == 0 {
				m.Material = p.material
			} else if p.material != m.Material {
				r.warnf("member %d has a different material at each end, and takes that of its first", id)
			}
		}
		r.Frame.Members = append(r.Frame.Members, m)
	}
}

// divide gives a member the fewest equal elements that are no longer than size.
func (r *reader) divide(m *frame.Member, row line, size float64) {
	if !(size > 0) {
		r.failf(row, "member %s has an MDivSize of %g m: give a positive length, or none to use NDiv", m.Name, size)
	}
	if r.err == nil {
		span := six.Offset(r.Frame.Joints[m.From].Position, r.Frame.Joints[m.To].Position)
		m.Divisions = frame.Divisions(six.Norm(span), size)
	}
}

// flags reads six columns of 0 or 1.
func (r *reader) flags(row line, first int) (set [6]bool) {
	for i := range set {
		flag := r.integer(row, first+i, "flag")
		if flag != 0 && flag != 1 {
			r.failf(row, "joint %s has the flag %d, which must be 0 or 1", row.fields[0], flag)
		}
		set[i] = flag == 1
	}
	return set
}

func (r *reader) readSupports() {
	const soilColumn = 7
	soils := map[string]*Soil{} // the files read so far, by path
	for _, row := range r.section("NReact").rows {
		s := frame.Support{Joint: r.joint(row, 0, "a support"), Held: [6]bool{true, true, true, true, true, true}}
		// SubDyn clamps a joint that stands alone in its row.
		if len(row.fields) > 1 {
			s.Held = r.flags(row, 1)
		}
		if len(row.fields) > soilColumn && r.err == nil {
			if name := strings.TrimSpace(strings.Trim(row.fields[soilColumn], `"'`)); name != "" {
				r.addSoil(&s, row, name, soils)
			}
		}
		r.Frame.Supports = append(r.Frame.Supports, s)
	}
}

// addSoil gives a support the stiffness and mass of the named soil file.
func (r *reader) addSoil(s *frame.Support, row line, name string, soils map[string]*Soil) {
	path := safefile.Beside(r.path, name)
	if !slices.Contains(r.SoilFiles, path) {
		r.SoilFiles = append(r.SoilFiles, path)
	}
	if !slices.Contains(s.Held[:], false) {
		r.warnf("the soil file %s has no effect on a joint whose six flags are all 1 (held): set them to 0 to free it",
			name)
		return
	}
	if soils[path] == nil {
		soil, warnings, err := ReadSoil(path)
		if err != nil {
			r.failf(row, "the soil of joint %s: %v", row.fields[0], err)
			return
		}
		soils[path] = soil
		for _, warning := range warnings {
			r.warnf("%s", warning)
		}
	}
	s.Stiffness = soils[path].Stiffness
	s.Mass = soils[path].Mass
	for i, held := range s.Held {
		if !held && s.Stiffness[i][i] == 0 {
			r.warnf("the soil file %s has no stiffness %s, so that motion is free where it is flagged 0",
				name, six.Names[i])
		}
	}
}

func (r *reader) readInterface() {
	listed := r.section("NInterf")
	iface := &r.Frame.Interface
	for _, row := range listed.rows {
		joint := r.joint(row, 0, "the interface")
		if slices.Contains(iface.Joints, joint) {
			r.failf(row, "interface joint %s is listed twice", row.fields[0])
		}
		// From OpenFAST 5.0 on, the transition piece comes before the optional flags. The header may be an old one.
		first := 1
		if count := row.numbers(); count == 2 || count == 8 {
			first = 2
		}
		if len(row.fields) > first {
			if locked := r.flags(row, first); slices.Contains(locked[:], false) {
				r.failf(row, "interface joint %s has a flag of 0: "+
					"it must be locked to the transition piece in all six motions", row.fields[0])
			}
		}
		if first > 1 && r.integer(row, 1, "transition piece") != r.integer(listed.rows[0], 1, "transition piece") {
			r.failf(row, "interface joint %s belongs to a second transition piece, and only one is modelled",
				row.fields[0])
		}
		if r.err != nil {
			return
		}
		iface.Joints = append(iface.Joints, joint)
		for i, v := range r.Frame.Joints[joint].Position {
			iface.Reference[i] += v / float64(len(listed.rows))
		}
	}
}

func (r *reader) readMasses() {
	for _, row := range r.section("NCmass").rows {
		m := frame.Mass{Joint: r.joint(row, 0, "a concentrated mass"), Mass: r.number(row, 1, "JMass")}
		// Older versions end after the inertia's diagonal, perhaps with a comment.
		complete := row.hasNumber(5)
		for i := range 3 {
			m.Inertia[i] = r.number(row, 2+i, "inertia")
			if complete {
				m.Inertia[3+i] = r.number(row, 5+i, "product of inertia")
				m.Offset[i] = r.number(row, 8+i, "centre of mass")
			}
		}
		r.Frame.Masses = append(r.Frame.Masses, m)
	}
}

func (r *reader) readReduction() {
	r.Modes, _ = r.setting("Nmodes")
	// Older versions keep all modes if CBMod is false.
	at := r.find("CBMod")
	noReduction := at >= 0 && strings.HasPrefix(strings.ToLower(strings.Trim(r.lines[at].fields[0], `."'`)), "f")
	if r.Modes < 0 || noReduction {
		r.Modes = AllModes
	}
	if at := r.find("JDampings"); at >= 0 {
		_, count := r.lines[at].label()
		for i := range count {
			r.Damping.Modes = append(r.Damping.Modes, r.number(r.lines[at], i, "JDampings")/100)
		}
	}
	if r.find("GuyanDampMod") < 0 {
		return
	}
	switch model, l := r.setting("GuyanDampMod"); model {
	case noDamping:
	case rayleighDamping:
		if at := r.need("RayleighDamp"); at >= 0 {
			r.Damping.MassFactor = r.number(r.lines[at], 0, "RayleighDamp")
			r.Damping.StiffnessFactor = r.number(r.lines[at], 1, "RayleighDamp")
		}
	case matrixDamping:
		for i, row := range r.section("GuyanDampSize").rows {
			for j := 0; j < 6 && i < 6; j++ {
				r.Damping.Interface[i][j] = r.number(row, j, "Guyan damping")
			}
		}
	default:
		r.failf(l, "GuyanDampMod is %d, and must be 0, 1 or 2", model)
	}
}
