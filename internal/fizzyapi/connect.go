package fizzyapi

import "context"

// Config says where to register, and as whom.
type Config struct {
	BaseURL, Token string
	Account        string
	Boards         []string
	Owner          string
}

// Connect finds the boards and returns a registrar for them. It creates nothing.
func Connect(ctx context.Context, c Config) (*Registrar, error) {
	client, err := NewClient(c.BaseURL, c.Token)
	if err != nil {
		return nil, err
	}
	r, err := NewRegistrar(client, c.Owner)
	if err != nil {
		return nil, err
	}
	boards, err := client.Find(ctx, Selection{Account: c.Account, Boards: c.Boards, GivenTo: "--register"})
	if err != nil {
		return nil, err
	}
	return r, r.Add(ctx, boards)
}
