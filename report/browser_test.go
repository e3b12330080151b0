package report

import (
	"context"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/site/compare"
	"github.com/load-response/lrm/surrogate"
)

// examine runs in the browser, on the pages in its frames, and lists what a reader would find wrong.
const examine = `<script>
addEventListener("load", () => {
  // Charts are laid out for Helvetica, whose m is 0.833 em wide. Arial and Liberation Sans have the same widths.
  const canvas = document.createElement("canvas").getContext("2d");
  canvas.font = "100px Helvetica, Arial, sans-serif";
  if (Math.abs(canvas.measureText("m").width - 83.3) > 1) {
    document.body.textContent = "no font";
    return;
  }
  const faults = [];
  let charts = 0;
  for (const frame of document.querySelectorAll("iframe")) {
    const page = frame.contentDocument, root = page.documentElement;
    const fault = text => faults.push(frame.title + ": " + text);
    const banner = page.querySelector("main > .banner:first-child");
    if (!banner || banner.getBoundingClientRect().top > 300) fault("the finding is not at the top");
    page.querySelectorAll("details").forEach(fold => fold.open = true);
    if (root.scrollWidth > root.clientWidth) fault("the page scrolls sideways");
    if (page.querySelector("i, script")) fault("a name became markup");
    if (frame.contentWindow.performance.getEntriesByType("resource").length) fault("the page fetches something");
    for (const link of page.links)
      if (!page.getElementById(link.getAttribute("href").slice(1))) fault("a link has no target");
    for (const svg of page.querySelectorAll("svg")) {
      charts++;
      const edge = svg.getBoundingClientRect(), name = svg.getAttribute("aria-label"), seen = [];
      if (edge.width < 200 || edge.height < 40) fault(name + " is too small");
      for (const path of svg.querySelectorAll("path")) {
        const b = path.getBoundingClientRect();
        if (b.left < edge.left || b.right > edge.right || b.top < edge.top || b.bottom > edge.bottom)
          fault(name + " draws past its edge");
      }
      for (const text of svg.querySelectorAll("text")) {
        const b = text.getBoundingClientRect();
        if (b.left < edge.left - 1 || b.right > edge.right + 1 || b.top < edge.top - 1 || b.bottom > edge.bottom + 1)
          fault(name + " cuts off " + text.textContent);
        if (seen.some(a => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 3 &&
                           Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4))
          fault(name + " writes over " + text.textContent);
        seen.push(b);
      }
    }
  }
  document.body.textContent = "examined " + charts + " charts\n" + [...new Set(faults)].join("\n");
});
</script>`

func TestPagesInChromium(t *testing.T) {
	sharedtest.Slow(t)
	chromium := sharedtest.Need(t, "chromium")
	pages := map[string]string{
		"no verdict": sitePage(t, assessed(t, testSite(t, 3, "")), ""),
		"training":   trainingPage(t, testCatalogue(120), surrogate.Options{Method: surrogate.Quadratic}),
		"comparison": comparisonPage(t, compare.Sweep{}),
		"sweep":      comparisonPage(t, compare.Sweep{Key: "iref", Values: []string{"10%", "14%", "12%"}}),
	}
	for _, n := range []int{1, 10, 74, 1000} {
		pages[fmt.Sprint(n, " turbines")] = sitePage(t,
			assessed(t, testSite(t, n, "design_class: IB\nstructure: iea15mw")), "")
	}
	host := "<!DOCTYPE html><meta charset=utf-8>" + examine
	charts := 0
	frame := func(name, page string, width int) {
		// Without its content policy, a page must keep names as text by escaping alone.
		page = regexp.MustCompile(`<meta http-equiv[^>]*>`).ReplaceAllString(page, "")
		host += fmt.Sprintf(`<iframe title="%s" width="%d" height="800" srcdoc="%s"></iframe>`,
			name, width, html.EscapeString(page))
		charts += strings.Count(page, "<svg ")
	}
	for name, page := range pages {
		frame(name, page, 1100)
	}
	frame("on a phone", pages["no verdict"], 390)

	args := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--user-data-dir=" + t.TempDir(), "--dump-dom"}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	browser := exec.CommandContext(ctx, chromium,
		append(args, "file://"+filepath.ToSlash(sharedtest.File(t, "host.html", host)))...)
	var log strings.Builder
	browser.Stderr = &log
	dom, err := browser.Output()
	if err != nil {
		t.Fatalf("%v: %s", err, &log)
	}
	_, findings, _ := strings.Cut(string(dom), "<body>")
	findings, _, _ = strings.Cut(findings, "</body>")
	if findings == "no font" {
		sharedtest.Skip(t, "needs Helvetica, Arial or Liberation Sans")
	}
	if want := fmt.Sprintf("examined %d charts", charts); strings.TrimSpace(findings) != want {
		t.Errorf("want %s and no faults, got %.3000s", want, html.UnescapeString(findings))
	}
}
