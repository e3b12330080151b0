package subdyn

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/load-response/lrm/structure/frame"
)

// Write writes an input file in a layout. Supports with
// springs name soilFile. SubDyn has one element type and one number of divisions
// for all members, so it takes the first member's type and the given number.
func Write(w io.Writer, in *Input, layout Layout, divisions int, soilFile string) {
	f := in.Frame
	p := printer{w, layout}
	p.heading("SubDyn input file, written by lrm")
	fmt.Fprintln(w, strings.Join(strings.Fields(in.Title), " "))
	p.heading("SIMULATION CONTROL")
	p.setting("False", "Echo")
	p.setting(`"DEFAULT"`, "SDdeltaT")
	p.setting(3, "IntMethod")
	p.setting("True", "SttcSolve")
	if layout == Layout35 {
		p.setting("True", "GuyanLoadCorrection") // as the later versions always have it
	}
	p.heading("FEA and CRAIG-BAMPTON PARAMETERS")
	model := eulerBernoulliModel
	if f.Members[0].Beam.Shears() {
		model = timoshenkoModel
	}
	p.setting(model, "FEMMod")
	p.setting(divisions, "NDiv")
	p.modes(in.Modes)
	p.damping(in.Damping)
	if layout >= Layout50 {
		p.heading("INITIAL RIGID-BODY POSITION")
		p.columns("RBSurge(m) RBSway(m) RBHeave(m) RBRoll(deg) RBPitch(deg) RBYaw(deg)")
		p.row(0, 0, 0, 0, 0, 0)
	}

	p.table("STRUCTURE JOINTS", len(f.Joints), "NJoints", "JointID(-) JointXss(m) JointYss(m) JointZss(m) "+
		"JointType(-) JointDirX(-) JointDirY(-) JointDirZ(-) JointStiff(Nm/rad)")
	for i, joint := range f.Joints {
		p.row(i+1, joint.Position[:], 1, 0, 0, 0, 0)
	}
	p.table("BASE REACTION JOINTS", len(f.Supports), "NReact", "RJointID(-) RctTDXss(flag) RctTDYss(flag) "+
		"RctTDZss(flag) RctRDXss(flag) RctRDYss(flag) RctRDZss(flag) SSIfile(string)")
	for _, s := range f.Supports {
		name := soilFile
		if !HasSoil(s) {
			name = ""
		}
		p.row(s.Joint+1, strings.Fields(flagColumns(s.Held)), `"`+name+`"`)
	}
	p.interfaceJoints(f.Interface.Joints)
	p.members(f.Members)
	p.otherSections()
	p.table("CABLE PROPERTIES", 0, "NCablePropSets", "PropSetID(-) EA(N) MatDens(kg/m) T0(N)")
	p.table("RIGID LINK PROPERTIES", 0, "NRigidPropSets", "PropSetID(-) MatDens(kg/m)")
	if layout >= Layout40 {
		p.table("SPRING ELEMENT PROPERTIES", 0, "NSpringPropSets", "PropSetID(-)")
	}
	p.table("MEMBER COSINE MATRICES", 0, "NCOSMs", "COSMID(-)")
	p.table("JOINT ADDITIONAL CONCENTRATED MASSES", len(f.Masses), "NCmass", "CMJointID(-) JMass(kg) JMXX(kg*m^2) "+
		"JMYY(kg*m^2) JMZZ(kg*m^2) JMXY(kg*m^2) JMXZ(kg*m^2) JMYZ(kg*m^2) MCGX(m) MCGY(m) MCGZ(m)")
	for _, m := range f.Masses {
		p.row(m.Joint+1, m.Mass, m.Inertia[:], m.Offset[:])
	}

	p.heading("OUTPUT: SUMMARY & OUTFILE")
	for _, s := range [][2]any{
		{"True", "SumPrint"}, {0, "OutCBModes"}, {0, "OutFEMModes"}, {"False", "OutCOSM"}, {"False", "OutAll"},
		{2, "OutSwtch"}, {"True", "TabDelim"}, {1, "OutDec"}, {`"ES11.4e2"`, "OutFmt"}, {`"A11"`, "OutSFmt"},
	} {
		p.setting(s[0], s[1].(string))
	}
	p.table("MEMBER OUTPUT LIST", 0, "NMOutputs", "MemberID(-) NOutCnt(-) NodeCnt(-)")
	p.heading("SSOutList")
	fmt.Fprintln(w, `"ReactFXss, ReactFYss, ReactFZss, ReactMXss, ReactMYss, ReactMZss"`)
	fmt.Fprintln(w, "END")
}

// HasSoil reports whether a support needs a soil file.
func HasSoil(s frame.Support) bool {
	return slices.Contains(s.Held[:], false) && (s.Stiffness != [6][6]float64{} || s.Mass != [6][6]float64{})
}

type printer struct {
	io.Writer
	layout Layout
}

func (p printer) heading(title string) { fmt.Fprintf(p, "---------- %s ----------\n", title) }

func (p printer) setting(value any, label string) { fmt.Fprintf(p, "%-14v %s\n", value, label) }

// table starts a table that counts its rows.
func (p printer) table(title string, rows int, label, columns string) {
	p.heading(title)
	p.setting(rows, label)
	p.columns(columns)
}

// columns prints the names and the units of columns that are given as "Name(unit) ...".
func (p printer) columns(columns string) {
	var names, units []string
	for column := range strings.FieldsSeq(columns) {
		name, unit, _ := strings.Cut(column, "(")
		names = append(names, name)
		units = append(units, "("+unit)
	}
	p.row(names)
	p.row(units)
}

func (p printer) row(cells ...any) {
	var fields []string
	for _, cell := range cells {
		switch v := cell.(type) {
		case []string:
			fields = append(fields, v...)
		case []float64:
			for _, x := range v {
				fields = append(fields, formatNumber(x))
			}
		case float64:
			fields = append(fields, formatNumber(v))
		default:
			fields = append(fields, fmt.Sprint(v))
		}
	}
	for _, f := range fields {
		fmt.Fprintf(p, " %12s", f)
	}
	fmt.Fprintln(p)
}

func (p printer) modes(modes int) {
	switch {
	case p.layout > Layout35:
	case modes == AllModes:
		p.setting("False", "CBMod")
		modes = 0
	default:
		p.setting("True", "CBMod")
	}
	p.setting(modes, "Nmodes")
}

func (p printer) damping(d frame.Damping) {
	var ratios []string
	for _, ratio := range d.Modes {
		ratios = append(ratios, fmt.Sprintf("%.10g", 100*ratio))
	}
	if ratios == nil {
		ratios = []string{"0"}
	}
	p.setting(strings.Join(ratios, " "), "JDampings")
	model := noDamping
	if d.Interface != [6][6]float64{} {
		model = matrixDamping
	} else if d.MassFactor != 0 || d.StiffnessFactor != 0 {
		model = rayleighDamping
	}
	p.setting(model, "GuyanDampMod")
	p.setting(formatNumber(d.MassFactor)+", "+formatNumber(d.StiffnessFactor), "RayleighDamp")
	p.setting(6, "GuyanDampSize")
	for _, row := range d.Interface {
		p.row(row[:])
	}
}

func (p printer) interfaceJoints(joints []int) {
	columns := "ItfTDXss(flag) ItfTDYss(flag) ItfTDZss(flag) ItfRDXss(flag) ItfRDYss(flag) ItfRDZss(flag)"
	cells := strings.Fields("1 1 1 1 1 1")
	if p.layout >= Layout50 {
		columns = "TPID(-) " + columns
		cells = slices.Insert(cells, 0, "1")
	}
	p.table("INTERFACE JOINTS", len(joints), "NInterf", "IJointID(-) "+columns)
	for _, joint := range joints {
		p.row(joint+1, cells)
	}
}

// members prints the members and their circular sections.
func (p printer) members(members []frame.Member) {
	var properties []property
	ids := map[property]int{}
	id := func(m frame.Member, end int) int {
		key := property{material: m.Material, section: m.Sections[end]}
		if ids[key] == 0 {
			properties = append(properties, key)
			ids[key] = len(properties)
		}
		return ids[key]
	}
	lastColumn, kind, last, label := "COSMID(-)", "1", -1, "NPropSets"
	if p.layout >= Layout41 {
		lastColumn, kind, last, label = "MSpin(deg)", "1c", 0, "NPropSetsCyl"
	}
	p.table("MEMBERS", len(members), "NMembers",
		"MemberID(-) MJointID1(-) MJointID2(-) MPropSetID1(-) MPropSetID2(-) MType(-) "+lastColumn)
	for i, m := range members {
		p.row(i+1, m.From+1, m.To+1, id(m, 0), id(m, 1), kind, last)
	}
	p.table("CIRCULAR BEAM CROSS-SECTION PROPERTIES", len(properties), label,
		"PropSetID(-) YoungE(N/m2) ShearG(N/m2) MatDens(kg/m3) XsecD(m) XsecT(m)")
	for i, s := range properties {
		p.row(i+1, s.material.Young, s.material.Shear, s.material.Density, s.section.Diameter, s.section.Thickness)
	}
}

// otherSections prints the empty tables of the sections that are not circular.
func (p printer) otherSections() {
	const material = "PropSetID(-) YoungE(N/m2) ShearG(N/m2) MatDens(kg/m3) "
	arbitrary := material + "XsecA(m2) XsecAsx(m2) XsecAsy(m2) XsecJxx(m4) XsecJyy(m4) XsecJ0(m4)"
	if p.layout >= Layout41 {
		p.table("RECTANGULAR BEAM CROSS-SECTION PROPERTIES", 0, "NPropSetsRec", material+"XsecSa(m) XsecSb(m) XsecT(m)")
		arbitrary += " XsecJt(m4)"
	}
	p.table("ARBITRARY BEAM CROSS-SECTION PROPERTIES", 0, "NXPropSets", arbitrary)
}
