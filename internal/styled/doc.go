// Package styled makes untrusted text safe for a terminal.
//
// Styled text is data: a [Line] of [Span] values. Every way to make a Span
// escapes its text, and only [Theme.Paint] writes escape sequences, so nothing
// a sender wrote can control the terminal.
package styled
