package text

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/load-response/lrm/campaign"
	"github.com/load-response/lrm/campaign/project"
	"github.com/load-response/lrm/internal/output"
)

// Project writes what `lrm init` found in a model, what it set, and what to do next.
func Project(w io.Writer, folder string, p *project.Project) error {
	var prose output.Prose
	prose.Paragraph(fmt.Sprintf("Wrote the project %s. %s", folder, strings.Join(p.Found, " ")))
	var purposes []string
	parameters := map[string][]string{}
	for _, change := range p.Changes {
		known := parameters[change.Purpose]
		if known == nil {
			purposes = append(purposes, change.Purpose)
		}
		// BlPitch(1) to BlPitch(3) are one thing.
		if name, _, _ := strings.Cut(change.Parameter, "("); !slices.Contains(known, name) {
			parameters[change.Purpose] = append(known, name)
		}
	}
	var set []string
	for _, purpose := range purposes {
		set = append(set, purpose+": "+strings.Join(parameters[purpose], ", "))
	}
	for _, list := range []struct {
		heading string
		items   []string
	}{
		{"Set in template/ (changes.csv has the old and the new values):", set},
		{"Could not tell, or left as it is:", p.Assumptions},
		{"Needed before the first run:", p.Missing},
	} {
		if list.items != nil {
			prose.Paragraph(list.heading)
		}
		for _, item := range list.items {
			prose.Wrap("- ", item)
		}
	}
	prose.Paragraph(
		"Next, in that folder: lrm campaign --trial. Then lrm campaign, lrm train and lrm predict site.yaml.",
		"The folder idling has the same for the turbine at standstill, if you want that counted.")
	_, err := io.WriteString(w, prose.String())
	return err
}

// Trial writes the outcome of a campaign's trial, and its estimate of time and disk.
func Trial(w io.Writer, t *campaign.Trial) error {
	var prose output.Prose
	outcome := "The trial succeeded."
	if t.Ineffective != nil || t.Catalogue.Warnings != nil {
		outcome = "The trial ran, but read its warnings before you start."
	}
	rounds := (t.Pending + t.Jobs - 1) / t.Jobs
	prose.Paragraph(outcome, fmt.Sprintf(
		"The %d pending runs need about %s, with %d at once, and %s of disk. One run takes about %s.",
		t.Pending, roughTime(time.Duration(rounds)*t.Each), t.Jobs,
		roughSize(int64(t.Pending)*t.Bytes), roughTime(t.Each)))

	tried := "Tried run " + t.Row
	if t.Duration > 0 {
		tried += fmt.Sprintf(" for %g s", t.Duration)
	}
	prose.Paragraph(tried + ", in " + t.Folder + ".")
	header, rows := t.Catalogue.Checks()
	var realised []string
	for i, name := range header {
		if value, ok := rows[0][i].(float64); ok {
			name, unit, _ := strings.Cut(strings.TrimPrefix(name, "Realised "), " [")
			if strings.Contains(name, " ") {
				name = strings.ToLower(name)
			}
			realised = append(realised, fmt.Sprintf("%s %.3g %s", name, value, strings.TrimSuffix(unit, "]")))
		}
	}
	if realised != nil {
		prose.Wrap("- ", "Realised: "+strings.Join(realised, ", ")+".")
	} else {
		prose.Wrap("- ", "The output has no known channel for the wind or the waves, so those are not checked.")
	}
	if t.Effective != nil {
		prose.Wrap("- ", "Each of these changes the results: "+strings.Join(t.Effective, ", ")+".")
	}
	_, err := io.WriteString(w, prose.String())
	return err
}

func roughTime(d time.Duration) string {
	switch {
	case d >= 48*time.Hour:
		return fmt.Sprintf("%.0f days", d.Hours()/24)
	case d >= 10*time.Hour:
		return fmt.Sprintf("%.0f hours", d.Hours())
	case d >= 90*time.Minute:
		return fmt.Sprintf("%.1f hours", d.Hours())
	case d >= 2*time.Minute:
		return fmt.Sprintf("%.0f minutes", d.Minutes())
	case d >= 10*time.Second:
		return fmt.Sprintf("%.0f s", d.Seconds())
	}
	return fmt.Sprintf("%.1f s", d.Seconds())
}

func roughSize(bytes int64) string {
	if bytes >= 1e9 {
		return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
	}
	return fmt.Sprintf("%.0f MB", max(float64(bytes)/1e6, 1))
}
