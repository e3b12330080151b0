package suggest

import "errors"

// An Option is a setting that resolves an error. A library cannot know whether its caller has flags, so its message
// describes the fix, and the command adds the flag of that name. Value is an example, and may be empty.
type Option struct {
	Name, Value string
	// Command is set if the option belongs to another command than the one that failed.
	Command string
}

type optionError struct {
	error
	options []Option
}

func (e optionError) Unwrap() error { return e.error }

// WithOptions attaches options to an error, and leaves its message as it is.
func WithOptions(err error, options ...Option) error {
	return optionError{error: err, options: options}
}

// Options returns the options attached to an error, or to one that it wraps.
func Options(err error) []Option {
	attached, _ := errors.AsType[optionError](err)
	return attached.options
}
