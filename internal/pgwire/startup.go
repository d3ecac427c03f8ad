package pgwire

import (
	"io"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo/internal/pgwire/databases"
	"github.com/solidgo/solidgo/internal/pgwire/message"
	"github.com/solidgo/solidgo/internal/sqlerr"
	"github.com/solidgo/solidgo/internal/value"
)

// The codes that stand for a version of the protocol in the messages that open a connection.
const (
	cancelRequest = 1234<<16 | 5678
	sslRequest    = 1234<<16 | 5679
	gssencRequest = 1234<<16 | 5680
)

// maxStartupBytes bounds each of the few messages of a client that has not logged in.
const maxStartupBytes = 10_000

// startup is what a client asks for as it connects.
type startup struct {
	user, database string
	settings       []Setting
}

// logIn takes a connection from its first byte to its first ReadyForQuery.
func (c *client) logIn() error {
	o := &c.server.options
	c.in.MaxBytes = maxStartupBytes
	late := time.AfterFunc(o.LoginTimeout, c.socket.close)
	defer late.Stop()
	binding, asked, err := c.negotiate()
	if err != nil {
		return err
	}
	if !c.remote.Encrypted && !o.AllowPlaintext && !isLocal(c.socket.raw.LocalAddr()) {
		err := sqlerr.New(sqlerr.InvalidAuthorization, "a connection that is not over loopback needs TLS")
		return sqlerr.Hinted(err, "connect with sslmode=require, or better sslmode=verify-full")
	}
	account := c.server.databases.Account(asked.database, asked.user)
	if !account.IsAdministrator || !isPrivateSocket(c.address) {
		if err := c.authenticate(account, binding); err != nil {
			return err
		}
	}
	c.out.Send(&pgproto3.AuthenticationOk{})
	late.Stop()
	return c.openSession(account, asked)
}

func (c *client) openSession(account databases.Account, asked startup) error {
	chosen, settings, err := takeDialect(slices.Concat(c.server.options.Settings, asked.settings))
	if err != nil {
		return err
	}
	if c.login, err = c.server.databases.LogIn(account, chosen, settings, &c.remote); err != nil {
		return err
	}
	c.session = c.login.Session
	if err := c.server.admit(c, c.login.IsAdmin()); err != nil {
		return err
	}
	c.in.MaxBytes = c.server.options.MaxMessageBytes
	c.socket.vanished = func() { c.session.Interrupt(errClientGone()) }
	c.socket.endRead() // statements may have come with the login
	c.notifications = c.session.Receive(c.sendNotice, c.socket.wake)
	c.session.Statements().Limit = c.server.options.MaxPreparedStatements
	c.session.AfterEnd(c.socket.part)
	c.work.begin()
	c.reportSettings(c.session.Status().SettingChanges)
	c.out.Send(&pgproto3.BackendKeyData{ProcessID: c.key.process, SecretKey: bigEndian.AppendUint32(nil, c.key.secret)})
	return c.ready()
}

// negotiate settles encryption and the version of the protocol, and reads the startup message. It
// carries out a cancel request, and then returns io.EOF.
func (c *client) negotiate() (binding channelBinding, asked startup, err error) {
	if first, err := c.in.Peek(); err != nil {
		return binding, asked, err
	} else if first == tlsHandshakeRecord && c.server.options.TLS != nil {
		if binding, err = c.encrypt(); err != nil {
			return binding, asked, err
		}
	}
	for askedSSL, askedGSS := c.remote.Encrypted, c.remote.Encrypted; ; {
		body, err := c.in.NextUntyped()
		if err != nil {
			return binding, asked, err
		}
		fields := message.FieldsOf(body)
		switch code := fields.Uint32(); {
		case code == cancelRequest:
			if key := (cancelKey{fields.Uint32(), fields.Uint32()}); fields.End("CancelRequest") == nil {
				c.server.cancel(key)
			}
			return binding, asked, io.EOF
		case code == sslRequest && !askedSSL && c.server.options.TLS != nil:
			askedSSL, askedGSS = true, true
			if err = c.answerEncryption(&fields, 'S'); err == nil {
				binding, err = c.encrypt()
			}
		case code == sslRequest && !askedSSL:
			askedSSL, err = true, c.answerEncryption(&fields, 'N')
		case code == gssencRequest && !askedGSS:
			askedGSS, err = true, c.answerEncryption(&fields, 'N')
		case code>>16 != pgproto3.ProtocolVersion30>>16:
			err = sqlerr.New(sqlerr.FeatureNotSupported, "unsupported frontend protocol %d.%d: the server supports 3.0", code>>16, code&0xffff)
		default:
			asked, err = c.readStartup(code, &fields)
			return binding, asked, err
		}
		if err != nil {
			return binding, asked, err
		}
	}
}

// answerEncryption answers a request for encryption. Bytes that came before the answer could be another party's.
func (c *client) answerEncryption(request *message.Fields, answer byte) error {
	if err := request.End("SSLRequest or GSSENCRequest"); err != nil {
		return err
	}
	if len(c.in.Buffered()) > 0 {
		return protocolViolation("received unencrypted data after a request for encryption")
	}
	_, err := c.socket.Write([]byte{answer})
	return err
}

func (c *client) readStartup(version uint32, fields *message.Fields) (asked startup, err error) {
	var options string
	var unknown []string
	for name := string(fields.Text()); name != ""; name = string(fields.Text()) {
		text := string(fields.Text())
		if err := value.CheckText(name + " " + text); err != nil {
			return asked, err
		}
		switch {
		case name == "user":
			asked.user = text
		case name == "database":
			asked.database = text
		case name == "options":
			options = text
		case name == "replication":
			if !slices.Contains([]string{"false", "off", "no", "0"}, strings.ToLower(text)) {
				return asked, sqlerr.Unsupported("PostgreSQL's replication protocol")
			}
		case strings.HasPrefix(name, "_pq_."):
			unknown = append(unknown, name)
		default:
			asked.settings = append(asked.settings, Setting{Name: name, Text: text})
		}
	}
	if err := fields.End("startup"); err != nil {
		return asked, err
	}
	if version != pgproto3.ProtocolVersion30 || unknown != nil {
		c.out.Send(&pgproto3.NegotiateProtocolVersion{NewestMinorProtocol: pgproto3.ProtocolVersion30, UnrecognizedOptions: unknown})
	}
	if asked.user == "" {
		return asked, sqlerr.New(sqlerr.InvalidAuthorization, "no user name was given in the startup message")
	}
	first, err := parseOptions(options)
	asked.settings = append(first, asked.settings...)
	return asked, err
}
