package dataset

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/table"
)

var (
	// idKey matches the table.Key of the names that ids, seeds and remarks usually have.
	idKey = regexp.MustCompile(`^(|#|unnamed:\d+|indexlevel\d+|level0|i?n?de?x|id|no|nr|num|number|row|` +
		`.*seeds?(no|nr|id|number|\d*)|` +
		`(run|case|sim|simulation|sample|point|job|row|record|realisation|realization|replicate|file|` +
		`(op)?scenario|loadcase)(id|no|nr|num|number|name|index|idx|#)?|` +
		`rep|lauf|kørsel|name|path|date|timestamp|datetime|remarks?|comments?|notes?)$`)
	idSuffix = regexp.MustCompile(`(?i:[ _](id|no\.?|idx|index))$|[a-z]I[dD]$`)
	// ingestTag is the end of a header that lrm ingest writes.
	ingestTag = regexp.MustCompile(
		`(?i)^(.+?) (?:DEL m ?= ?(\d+(?:\.\d+)?)(?: f ?= ?([\d.e+-]+) ?Hz)?|(mean|max|min|std))$`)
)

// isID reports whether a column's name is typical of ids, seeds and remarks.
func isID(name string) bool {
	return idKey.MatchString(table.Key(name)) || idSuffix.MatchString(name)
}

func isInputQuantity(q features.Quantity) bool {
	return q != "" && q != features.Power && q != features.Thrust
}

// A headerTag is what lrm ingest writes about an output in its header: "RootMyc1 DEL m=10 f=0.5Hz" or "GenPwr mean".
type headerTag struct {
	channel           string
	statistic         string
	wohler, frequency float64
}

func parseTag(name string) headerTag {
	match := ingestTag.FindStringSubmatch(name)
	if match == nil {
		return headerTag{}
	}
	t := headerTag{channel: match[1], statistic: strings.ToLower(match[4])}
	if t.statistic == "" {
		t.wohler, _ = strconv.ParseFloat(match[2], 64)
		t.frequency = 1
		if match[3] != "" {
			t.frequency, _ = strconv.ParseFloat(match[3], 64)
		}
	}
	return t
}

func (t headerTag) isDELOrMean() bool { return t.wohler != 0 || t.statistic == "mean" }

// fullName names a DEL whose channel comes with several exponents.
func (t headerTag) fullName() string {
	return t.channel + " m=" + strconv.FormatFloat(t.wohler, 'g', -1, 64)
}

// A section says whether a title above the header marks its columns as inputs or as outputs.
type section int

const (
	noSection section = iota
	inputSection
	outputSection
)

func sectionOf(title string) section {
	title = strings.ToLower(title)
	input := strings.Contains(title, "input")
	output := strings.Contains(title, "output") || strings.Contains(title, "result")
	switch {
	case input && !output:
		return inputSection
	case output && !input:
		return outputSection
	}
	return noSection
}

func isPattern(name string) bool { return strings.ContainsAny(name, "*?") }

// glob matches a name against a pattern with * and ?, in any letter case.
// Unlike in path.Match, brackets and slashes are ordinary, since units have them.
func glob(pattern, name string) bool {
	p := []rune(strings.ToLower(pattern))
	n := []rune(strings.ToLower(name))
	i, j := 0, 0 // positions in the pattern and in the name
	star := -1   // the last * in the pattern
	resume := 0  // where the text that this * matches ends in the name
	for j < len(n) {
		switch {
		case i < len(p) && p[i] == '*':
			star, resume = i, j
			i++
		case i < len(p) && (p[i] == '?' || p[i] == n[j]):
			i, j = i+1, j+1
		case star >= 0:
			resume++
			i, j = star+1, resume
		default:
			return false
		}
	}
	return strings.Trim(string(p[i:]), "*") == ""
}
