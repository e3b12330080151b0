package campaign

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
)

const logPrompt = "lrm: running "

var (
	paragraphBreak = regexp.MustCompile(`\n\s*\n`)
	// closingWords end the output of a Fortran solver after an error, and do not say what it was.
	closingWords = regexp.MustCompile(
		`^(Aborting \w+\.|\w+ encountered an error|Simulation error level|Backtrace for this error|Error termination)`)
	// callChain is how OpenFAST starts a message: with the routines that it was in.
	callChain = regexp.MustCompile(`^(\w[\w ]*(\([^)]*\))?:+)+\s*`)
)

// lastMessage returns what a command printed last, formatted to follow an error.
func lastMessage(log *os.File) string {
	end, _ := log.Seek(0, io.SeekEnd)
	const tailBytes = 4000
	tail := make([]byte, min(end, tailBytes))
	n, _ := log.ReadAt(tail, end-int64(len(tail)))
	if message := findMessage(string(tail[:n])); message != "" {
		return fmt.Sprintf(" (%.300q)", message)
	}
	return ""
}

// findMessage returns the last line of a command's output, or the paragraph before a solver's closing words.
func findMessage(log string) string {
	if i := strings.LastIndex(log, logPrompt); i >= 0 {
		_, log, _ = strings.Cut(log[i:], "\n")
	}
	log = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\a", "").Replace(log)
	paragraphs := paragraphBreak.Split(strings.TrimSpace(log), -1)
	last := len(paragraphs) - 1
	for last > 0 && closingWords.MatchString(strings.TrimSpace(paragraphs[last])) {
		last--
	}
	text := paragraphs[last]
	if last == len(paragraphs)-1 {
		return strings.TrimSpace(text[strings.LastIndexByte(text, '\n')+1:])
	}
	// Warnings may stand before the error.
	text = text[strings.LastIndex(text, "\n FAST_")+1:]
	return callChain.ReplaceAllString(strings.Join(strings.Fields(text), " "), "")
}
