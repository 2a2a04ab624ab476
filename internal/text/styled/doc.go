// Package styled makes untrusted text safe for a terminal.
//
// Styled text is data: a [Line] of [Span] values. Every way to make a Span
// escapes its text, and only [Theme.Paint] writes escape sequences, so nothing
// a sender wrote can control the terminal.
//
// [Search] finds a phrase in lines that have been wrapped, and
// [HighlightMatches] marks what it found on the lines in view.
package styled
