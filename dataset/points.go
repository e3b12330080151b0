package dataset

import (
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

// streamAbove is the size in bytes above which a text table is read in chunks.
const streamAbove = 4 * safefile.MB

// A PointFile is a table of points that has been checked from end to end, and is read again in batches. Text, Parquet
// and Arrow files of any length take the same memory. A workbook is held whole.
type PointFile struct {
	Path string
	// Headers are those of the file's own columns.
	Headers         []string
	Rows            int
	Notes, Warnings []string

	options Options
	inputs  []features.Input
	source  *safefile.Source
	// whole is the table of a file that is not streamed.
	whole *loader

	// The rest is what the whole of a column decides, and no chunk may decide alone.

	marks table.Marks
	// isText marks the columns in which some cell is not a number.
	isText []bool
	// sizes holds the values of the columns that may be a turbulence intensity.
	sizes map[int]*histogram
}

// OpenPoints reads a file or a pipe as [ReadPoints] does, but keeps no rows. Once it has succeeded, no row of the file
// is faulty. progress, if not nil, is told how far the reading has come. The caller closes the file.
func OpenPoints(
	ctx context.Context, path string, inputs []features.Input, opts Options, progress func(done, total int),
) (*PointFile, error) {
	source, err := safefile.OpenSource(ctx, path)
	if err != nil {
		return nil, err
	}
	f := &PointFile{Path: path, options: opts, inputs: inputs, source: source}
	f.options.Headless = false
	if err = f.readWhole(); err == nil {
		err = f.check(ctx, progress)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close releases the file.
func (f *PointFile) Close() { f.source.Close() }

// start returns the first bytes of the file, which show its format.
func (f *PointFile) start() []byte {
	start := make([]byte, 4096)
	n, _ := f.source.ReadAt(start, 0) // a failure shows when the file is read
	return start[:n]
}

// readWhole reads a file that is small, or that cannot be streamed.
func (f *PointFile) readWhole() error {
	start := f.start()
	if isArrow(start) || f.source.Size > streamAbove && table.IsText(start) {
		return nil
	}
	if f.source.Size > table.MaxBytes {
		return safefile.TooLarge(f.Path, table.MaxBytes)
	}
	data := make([]byte, f.source.Size)
	if _, err := io.ReadFull(io.NewSectionReader(f.source, 0, f.source.Size), data); err != nil {
		return err
	}
	f.whole = f.newLoader()
	var err error
	if f.whole.parts, err = f.whole.readFile(File{Path: f.Path}, data); err != nil {
		return err
	}
	return f.whole.prepare()
}

func (f *PointFile) newLoader() *loader {
	return &loader{spec: Spec{Files: Files(f.Path), Options: f.options}, wantedNames: inputNames(f.inputs)}
}

// chunks yields the file's rows a chunk at a time, and returns the reader's warnings.
func (f *PointFile) chunks(
	ctx context.Context, progress func(done, total int), yield func(*table.Table) error,
) (warnings []string, err error) {
	file := io.NewSectionReader(&watchedReader{source: f.source, ctx: ctx, progress: progress}, 0, f.source.Size)
	each := func(t *table.Table) error {
		if err := cmp.Or(ctx.Err(), f.source.Unchanged()); err != nil {
			return err
		}
		return yield(t)
	}
	if isArrow(f.start()) {
		warnings, err = streamArrow(f.Path, file, each)
	} else {
		warnings, err = table.Stream(f.Path, file, f.options, each)
	}
	return warnings, cmp.Or(ctx.Err(), f.source.Unchanged(), err)
}

// A watchedReader reports its progress, and fails once its context is cancelled.
type watchedReader struct {
	source   *safefile.Source
	ctx      context.Context
	progress func(done, total int)
	read     int64
}

func (r *watchedReader) ReadAt(p []byte, offset int64) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	if r.read += int64(len(p)); r.progress != nil {
		const kilobyte = 1 << 10
		r.progress(int(r.read/kilobyte), int(r.source.Size/kilobyte))
	}
	return r.source.ReadAt(p, offset)
}

// load makes a loader of one chunk, which decides by the whole file.
func (f *PointFile) load(t *table.Table, warnings []string) (*loader, error) {
	f.marks.Apply(t)
	l := f.newLoader()
	l.parts, l.warnings = []*part{newPart(t)}, warnings
	if err := l.prepare(); err != nil {
		return nil, err
	}
	for i, sizes := range f.sizes {
		l.columns[i].standIns = sizes.standIns()
	}
	return l, nil
}

// check reads every row, and finds what the whole of each column decides.
func (f *PointFile) check(ctx context.Context, progress func(done, total int)) error {
	l := f.whole
	if l != nil {
		f.Rows, f.isText = l.rows(), make([]bool, len(l.columns))
		for i, c := range l.columns {
			_, _, err := l.numbers(c, "", false)
			f.isText[i] = err != nil
		}
	}
	// The second pass knows all decimal marks, so there is no third.
	for l == nil {
		var err error
		if l, err = f.checkChunks(ctx, progress); err != nil {
			return err
		}
	}
	if _, err := l.modelInputs(f.inputs); err != nil {
		return err
	}
	f.Notes, f.Warnings = slices.Clone(l.notes), slices.Clone(l.warnings)
	for _, c := range l.columns {
		f.Headers = append(f.Headers, c.Header())
	}
	return nil
}

// checkChunks returns a loader of the first chunk. It returns nil if a later chunk had news about the decimal marks,
// so that the earlier ones must be checked again.
func (f *PointFile) checkChunks(ctx context.Context, progress func(done, total int)) (*loader, error) {
	var (
		first   *table.Table
		again   bool
		problem error
	)
	f.Rows, f.isText, f.sizes = 0, nil, nil
	sizes := map[int]*histogram{}
	warnings, err := f.chunks(ctx, progress, func(t *table.Table) error {
		again = f.marks.Add(t) && first != nil || again
		if first == nil {
			first, f.isText = t, make([]bool, len(t.Columns))
		}
		f.Rows += t.Rows()
		if problem == nil && !again {
			problem = f.checkChunk(t, sizes)
		}
		// Only an ambiguous number can be mended by a later row.
		if problem != nil && !again && !isAboutDecimals(problem) {
			return problem
		}
		return nil
	})
	if err != nil || again {
		return nil, err
	}
	if problem != nil {
		return nil, problem
	}
	f.sizes = sizes
	return f.load(first, warnings)
}

func isAboutDecimals(err error) bool {
	return slices.ContainsFunc(suggest.Options(err), func(o suggest.Option) bool { return o.Name == "decimal" })
}

func (f *PointFile) checkChunk(t *table.Table, sizes map[int]*histogram) error {
	l, err := f.load(t, nil)
	if err != nil {
		return err
	}
	for i, c := range l.columns {
		c.standIns = []float64{} // the sizes are judged at the end
		if f.isText[i] {
			continue
		}
		values, err := t.Numbers(i)
		f.isText[i] = err != nil
		if f.mayBeIntensity(l, c) {
			sizes[i] = sizes[i].with(values)
		}
	}
	_, err = l.modelInputs(f.inputs)
	return err
}

func (f *PointFile) mayBeIntensity(l *loader, c *column) bool {
	return isIntensity(c.quantity()) || slices.ContainsFunc(f.inputs, func(in features.Input) bool {
		return isIntensity(in.Quantity) && slices.Contains(l.match(in.Name), c)
	})
}

// Each yields all points in order, a batch at a time: the model's inputs in its units, row after row, and the file's
// own cells. A cell is a float64, a string or nil. Each may be called again.
func (f *PointFile) Each(ctx context.Context, yield func(x []float64, cells [][]any) error) error {
	if f.whole != nil {
		return f.batches(ctx, f.whole, yield)
	}
	_, err := f.chunks(ctx, nil, func(t *table.Table) error {
		l, err := f.load(t, nil)
		if err != nil {
			return err
		}
		return f.batches(ctx, l, yield)
	})
	return err
}

// batches yields the rows of a loader.
func (f *PointFile) batches(ctx context.Context, l *loader, yield func(x []float64, cells [][]any) error) error {
	const batchRows = 4096
	values, err := l.modelInputs(f.inputs)
	if err != nil {
		return err
	}
	numbers, texts := make([][]float64, len(l.columns)), make([][]string, len(l.columns))
	for i, c := range l.columns {
		texts[i] = l.texts(c)
		if !f.isText[i] {
			if numbers[i], _, err = l.numbers(c, "", false); err != nil {
				return err
			}
		}
	}
	for first, total := 0, l.rows(); first < total; first += batchRows {
		rows := make([][]any, min(batchRows, total-first))
		x := make([]float64, 0, len(rows)*len(values))
		cells := make([]any, len(rows)*len(l.columns))
		for r := range rows {
			rows[r] = slices.Clip(cells[r*len(l.columns):][:len(l.columns)])
			for _, column := range values {
				x = append(x, column[first+r])
			}
		}
		for i, c := range l.columns {
			id := isID(c.Name)
			for r, text := range texts[i][first:][:len(rows)] {
				isNumber := numbers[i] != nil && !math.IsNaN(numbers[i][first+r])
				// An id such as 007 stays as it was written.
				if isNumber && (!id || output.Exact(numbers[i][first+r]) == text) {
					rows[r][i] = numbers[i][first+r]
				} else if text != "" {
					rows[r][i] = text
				}
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := yield(x, rows); err != nil {
			return err
		}
	}
	return nil
}
