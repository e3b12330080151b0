package units

import "strings"

// Header joins a name and its unit into a column header, such as "U [m/s]".
func Header(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " [" + unit + "]"
}

// SplitHeader splits a column header such as "U [m/s]" or "U (m/s)" into its
// name and its unit. Round brackets count only around a unit that is known, so
// that "Moment (flap)" stays a name.
func SplitHeader(header string) (name, unit string) {
	header = strings.TrimSpace(header)
	for _, brackets := range []string{"[]", "()"} {
		open := strings.LastIndexByte(header, brackets[0])
		if open <= 0 || header[len(header)-1] != brackets[1] {
			continue
		}
		unit = strings.TrimSpace(header[open+1 : len(header)-1])
		if brackets == "[]" || Known(unit) {
			return strings.TrimSpace(header[:open]), unit
		}
	}
	if name, ok := strings.CutSuffix(header, " %"); ok {
		return strings.TrimSpace(name), "%"
	}
	return header, ""
}
