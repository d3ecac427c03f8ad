package pgwire

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"slices"

	"github.com/xdg-go/scram"
)

// tlsHandshakeRecord is the first byte of a client that starts TLS without asking.
const tlsHandshakeRecord = 0x16

// channelBinding ties a login to the certificate that the client saw. The zero value is none.
type channelBinding = scram.ChannelBinding

// replayedConn is a connection some of whose input has been read already.
type replayedConn struct {
	net.Conn
	input io.Reader
}

func (c replayedConn) Read(p []byte) (int, error) { return c.input.Read(p) }

// encrypt shakes hands. Its binding is none for a certificate whose signature has no hash, such as Ed25519.
func (c *client) encrypt() (channelBinding, error) {
	var shown *tls.Certificate
	conn := c.socket.conn
	if early := bytes.Clone(c.in.Buffered()); len(early) > 0 {
		c.in.Discard()
		conn = replayedConn{conn, io.MultiReader(bytes.NewReader(early), conn)}
	}
	secured := tls.Server(conn, &tls.Config{GetConfigForClient: func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
		return configFor(hello, c.server.options.TLS, &shown)
	}})
	if err := secured.Handshake(); err != nil {
		return channelBinding{}, err
	}
	c.socket.conn, c.remote.Encrypted = secured, true
	leaf, err := shown.Leaf, error(nil)
	if leaf == nil {
		if leaf, err = x509.ParseCertificate(shown.Certificate[0]); err != nil {
			return channelBinding{}, err
		}
	}
	binding, _ := scram.NewTLSServerEndpointBinding(&tls.ConnectionState{PeerCertificates: []*x509.Certificate{leaf}})
	return binding, nil
}

// configFor returns the configuration for one client, and notes its certificate, of which package tls does not tell.
// A resumed session would show none, so there are no tickets.
func configFor(hello *tls.ClientHelloInfo, config *tls.Config, shown **tls.Certificate) (*tls.Config, error) {
	if config.GetConfigForClient != nil {
		if own, err := config.GetConfigForClient(hello); err != nil {
			return nil, err
		} else if own != nil {
			config = own
		}
	}
	if config.GetCertificate != nil {
		var err error
		if *shown, err = config.GetCertificate(hello); err != nil {
			return nil, err
		}
	}
	if *shown == nil && len(config.Certificates) > 0 {
		suited := slices.IndexFunc(config.Certificates, func(c tls.Certificate) bool { return hello.SupportsCertificate(&c) == nil })
		*shown = &config.Certificates[max(suited, 0)]
	}
	config = config.Clone()
	config.Certificates, config.GetCertificate, config.SessionTicketsDisabled = nil, nil, true
	if config.NextProtos = []string{"postgresql"}; *shown != nil {
		config.Certificates = []tls.Certificate{**shown}
	}
	return config, nil
}
