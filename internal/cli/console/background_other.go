//go:build !unix

package console

// RunInBackground is false where shells have no background jobs that they can stop.
func (c *Console) RunInBackground() bool { return false }
