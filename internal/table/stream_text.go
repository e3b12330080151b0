package table

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// blockBytes is how much of a file a textReader decodes at a time.
const blockBytes = 1 << 20

// A textReader does what Decode does, for a file of any length.
type textReader struct {
	source     io.Reader
	blockBytes int
	// page is the file's code page, or nil if it is UTF-8, in which stray bytes count as Windows-1252.
	page    *charmap.Charmap
	guessed bool

	// raw holds bytes that cannot be decoded until more are read.
	raw []byte
	// text is decoded, and unread from start on.
	text  []byte
	start int
	ended bool
}

func newTextReader(file *io.SectionReader, encodingName string, blockBytes int) (*textReader, error) {
	start := make([]byte, 8)
	n, err := file.ReadAt(start, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	start = start[:n]
	from := func(offset int64) io.Reader { return io.NewSectionReader(file, offset, file.Size()-offset) }
	r := &textReader{source: from(0), blockBytes: blockBytes}
	if order := utf16Order(start); order != nil {
		endianness := unicode.BigEndian
		if order == binary.LittleEndian {
			endianness = unicode.LittleEndian
		}
		r.source = transform.NewReader(r.source, unicode.UTF16(endianness, unicode.UseBOM).NewDecoder())
		return r, nil
	}
	if mark := []byte("\uFEFF"); bytes.HasPrefix(start, mark) {
		r.source = from(int64(len(mark)))
		return r, nil
	}
	page, err := codePage(encodingName)
	if page == nil {
		return r, err
	}
	// The code page applies only if some of the file is not UTF-8.
	_, err = io.Copy(io.Discard, transform.NewReader(from(0), encoding.UTF8Validator))
	if errors.Is(err, encoding.ErrInvalidUTF8) {
		r.page, err = page, nil
	}
	return r, err
}

// peek returns the unread text: more than the longest line, or all that is left.
func (r *textReader) peek() ([]byte, error) {
	const enough = maxLine + 64
	if r.ended || len(r.text)-r.start > enough {
		return r.text[r.start:], nil
	}
	r.text = r.text[:copy(r.text, r.text[r.start:])]
	r.start = 0
	for !r.ended && len(r.text) <= enough+r.blockBytes {
		if err := r.readBlock(); err != nil {
			return nil, err
		}
	}
	return r.text, nil
}

func (r *textReader) skip(n int) { r.start += n }

func (r *textReader) readBlock() error {
	buffer := bytes.NewBuffer(r.raw)
	_, err := io.CopyN(buffer, r.source, int64(r.blockBytes))
	if r.ended = errors.Is(err, io.EOF); err != nil && !r.ended {
		return err
	}
	r.raw = buffer.Bytes()
	end := len(r.raw)
	if !r.ended {
		end = safeEnd(r.raw)
	}
	block := r.raw[:end]
	var guessed bool
	switch err = nil; {
	case r.page != nil:
		block, _, err = fromCodePage(block, r.page, false)
	case !utf8.Valid(block):
		block, guessed, err = fromCodePage(block, charmap.Windows1252, true)
	}
	r.guessed = r.guessed || guessed
	r.text = append(r.text, unixLines(block)...)
	r.raw = r.raw[:copy(r.raw, r.raw[end:])]
	if r.ended {
		r.text = bytes.TrimRight(r.text, "\x00\x1a")
	}
	return err
}

// safeEnd returns a place near the end of a block that lies neither inside a character nor inside a line end.
func safeEnd(block []byte) int {
	const longestLineEnd = len("\r\r\n")
	end := len(block)
	for end > len(block)-longestLineEnd && end > 0 && block[end-1] == '\r' {
		end--
	}
	if end < len(block) {
		// Of a longer run of returns, only the last two can belong to a line feed.
		return max(end, len(block)-longestLineEnd+1)
	}
	for at := end - 1; at >= max(end-utf8.UTFMax, 0); at-- {
		if utf8.RuneStart(block[at]) && !utf8.FullRune(block[at:]) {
			return at
		}
	}
	return end
}
