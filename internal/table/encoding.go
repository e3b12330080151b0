package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Decode returns a text file as UTF-8 with "\n" ending its lines, and may reuse data for it. A byte-order mark
// overrides the encoding. Without either, bytes that are not UTF-8 are read as Windows-1252. Then guessed reports
// whether any of those bytes became a letter, which another code page would read differently.
func Decode(data []byte, encoding string) (text []byte, guessed bool, err error) {
	page, err := codePage(encoding)
	if err != nil {
		return nil, false, err
	}
	if order := utf16Order(data); order != nil {
		data, err = fromUTF16(data, order)
	} else if bytes.HasPrefix(data, []byte("\uFEFF")) || page == nil {
		if !utf8.Valid(data) {
			data, guessed, err = fromCodePage(data, charmap.Windows1252, true)
		}
	} else if !utf8.Valid(data) {
		data, _, err = fromCodePage(data, page, false)
	}
	if err != nil {
		return nil, false, err
	}
	// DOS tools end a file with Ctrl-Z, and loggers pad one with NULs.
	data = bytes.TrimRight(bytes.TrimPrefix(data, []byte("\uFEFF")), "\x00\x1a")
	if isBinary(data) {
		return nil, false, errors.New("this is not a text file")
	}
	return unixLines(data), guessed, nil
}

func codePage(name string) (*charmap.Charmap, error) {
	key := strings.NewReplacer("cp", "windows", "latin1", "iso88591", "macroman", "macintosh").Replace(Key(name))
	if key == "" || key == "utf8" || key == "utf16" {
		return nil, nil
	}
	for _, encoding := range charmap.All {
		if page, ok := encoding.(*charmap.Charmap); ok {
			if known := Key(page.String()); known == key || strings.Replace(known, "ibmcodepage", "windows", 1) == key {
				return page, nil
			}
		}
	}
	return nil, fmt.Errorf("unknown encoding %q: name a one-byte code page such as windows-1250 or iso-8859-2, "+
		"or save the file as UTF-8", name)
}

// utf16Order recognises UTF-16 by its byte-order mark, or by the zero bytes of its
// first four ASCII characters. It returns nil for other text.
func utf16Order(data []byte) binary.ByteOrder {
	ascii := func(at int) bool {
		return len(data) >= 8 && data[1-at]|data[3-at]|data[5-at]|data[7-at] == 0 &&
			min(data[at], data[2+at], data[4+at], data[6+at]) >= '\t'
	}
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}) || ascii(0):
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}) || ascii(1):
		return binary.BigEndian
	}
	return nil
}

var errTooMuchText = fmt.Errorf("the text is larger than the limit of %d MB", MaxBytes>>20)

// transcode returns the UTF-8 of the runes that each yields. It measures them first,
// so that it allocates nothing beyond the limit.
func transcode(each func(yield func(rune))) ([]byte, error) {
	size := 0
	each(func(r rune) { size += utf8.RuneLen(r) })
	if size > MaxBytes {
		return nil, errTooMuchText
	}
	text := make([]byte, 0, size)
	each(func(r rune) { text = utf8.AppendRune(text, r) })
	return text, nil
}

func fromUTF16(data []byte, order binary.ByteOrder) ([]byte, error) {
	return transcode(func(yield func(rune)) {
		for i := 0; i+1 < len(data); i += 2 {
			r := rune(order.Uint16(data[i:]))
			if utf16.IsSurrogate(r) {
				low := rune(0)
				if i+3 < len(data) {
					low = rune(order.Uint16(data[i+2:]))
				}
				r = utf16.DecodeRune(r, low)
				if r != utf8.RuneError {
					i += 2
				}
			}
			yield(r)
		}
	})
}

// fromCodePage decodes a one-byte code page, and reports whether that gave any letters
// beyond ASCII. If mixed is true, it keeps the sequences that are valid UTF-8.
func fromCodePage(data []byte, page *charmap.Charmap, mixed bool) (text []byte, letters bool, err error) {
	text, err = transcode(func(yield func(rune)) {
		for i := 0; i < len(data); {
			r, size := utf8.DecodeRune(data[i:])
			if r >= utf8.RuneSelf && (size == 1 || !mixed) {
				r = page.DecodeByte(data[i])
				size = 1
				letters = letters || unicode.IsLetter(r) && r != 'µ' && r != 'º'
			}
			yield(r)
			i += size
		}
	})
	return text, letters, err
}

// isBinary reports whether control characters are too common at the start of a file for it to be text. The
// thresholds were chosen by trial.
func isBinary(text []byte) bool {
	const sampleBytes, maxStrayControls, bytesPerControl = 4096, 4, 16
	start := text[:min(len(text), sampleBytes)]
	controls := 0
	for _, b := range start {
		if b < '\t' || b > '\r' && b < 0x1b {
			controls++
		}
	}
	return controls > maxStrayControls && controls > len(start)/bytesPerControl
}

// unixLines turns CRLF and CR into LF, in place.
func unixLines(text []byte) []byte {
	first := bytes.IndexByte(text, '\r')
	if first < 0 {
		return text
	}
	out := text[:first]
	for rest := text[first:]; len(rest) > 0; {
		// Python on Windows writes CR CR LF when it is given a file in text mode.
		switch {
		case bytes.HasPrefix(rest, []byte("\r\r\n")):
			rest = rest[3:]
		case bytes.HasPrefix(rest, []byte("\r\n")):
			rest = rest[2:]
		default:
			rest = rest[1:]
		}
		n := bytes.IndexByte(rest, '\r')
		if n < 0 {
			n = len(rest)
		}
		out = append(append(out, '\n'), rest[:n]...)
		rest = rest[n:]
	}
	return out
}
