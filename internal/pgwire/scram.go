package pgwire

import (
	"cmp"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/xdg-go/scram"

	"github.com/solidgo/solidgo/internal/pgwire/databases"
	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/sql/ast"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/statement/auth"
)

const (
	plainMechanism = "SCRAM-SHA-256"
	boundMechanism = "SCRAM-SHA-256-PLUS"
)

// verifierOf returns what a client must prove itself against. One who cannot log in gets a
// verifier that no password matches, and that is the same each time, as a real one would be.
func (s *Server) verifierOf(account databases.Account) (v auth.Verifier, real bool) {
	stored := account.Verifier
	if account.IsAdministrator {
		stored = cmp.Or(stored, s.options.AdminVerifier)
	}
	if v, real = auth.ParseVerifier(stored); !real {
		v = auth.MadeUpVerifier(cmp.Or(s.databases.AdminVerifier(), s.options.AdminVerifier, s.secret), ast.Fold(account.User))
	}
	return v, real
}

// authenticate has the client prove its password. The name inside the exchange counts for nothing, and libpq leaves it empty.
func (c *client) authenticate(account databases.Account, binding channelBinding) error {
	verifier, real := c.server.verifierOf(account)
	server, err := scram.SHA256.NewServer(func(string) (scram.StoredCredentials, error) {
		factors := scram.KeyFactors{Salt: string(verifier.Salt), Iters: verifier.Iterations}
		return scram.StoredCredentials{KeyFactors: factors, StoredKey: verifier.StoredKey, ServerKey: verifier.ServerKey}, nil
	})
	if err != nil {
		return sqlerr.From(err)
	}
	exchange := server.NewConversationWithChannelBinding(binding)
	first, err := c.offerMechanisms(binding)
	if err != nil {
		return err
	}
	challenge, err := exchange.Step(first)
	if err != nil || exchange.AuthzID() != "" {
		return protocolViolation("malformed SCRAM message, or one that does not suit the connection's channel binding")
	}
	proof, err := c.ask(&pgproto3.AuthenticationSASLContinue{Data: []byte(challenge)})
	if err != nil {
		return err
	}
	signature, err := exchange.Step(string(proof))
	if err != nil || !exchange.Valid() || !real {
		c.server.databases.LoginFailed(account)
		return sqlerr.New(sqlerr.InvalidPassword, "password authentication failed for user %q", account.User)
	}
	c.out.Send(&pgproto3.AuthenticationSASLFinal{Data: []byte(signature)})
	return nil
}

// offerMechanisms returns the client's first SCRAM message.
func (c *client) offerMechanisms(binding channelBinding) (string, error) {
	offered := []string{plainMechanism}
	if binding.IsSupported() {
		offered = []string{boundMechanism, plainMechanism}
	}
	body, err := c.ask(&pgproto3.AuthenticationSASL{AuthMechanisms: offered})
	if err != nil {
		return "", err
	}
	fields := message.FieldsOf(body)
	chosen, first := string(fields.Text()), string(fields.Value())
	if err := fields.End("SASLInitialResponse"); err != nil {
		return "", err
	}
	if !slices.Contains(offered, chosen) || strings.HasPrefix(first, "p=") != (chosen == boundMechanism) {
		return "", protocolViolation("the client selected an invalid SASL mechanism")
	}
	return first, nil
}

// ask sends a step of the exchange, and returns the client's answer.
func (c *client) ask(step pgproto3.BackendMessage) ([]byte, error) {
	c.out.Send(step)
	if err := c.out.Flush(); err != nil {
		return nil, err
	}
	kind, body, err := c.in.Next()
	if err == nil && kind != message.Password {
		return nil, protocolViolation("expected a SASL response, but got message type %d", kind)
	}
	return body, err
}
