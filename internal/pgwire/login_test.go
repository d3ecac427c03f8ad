package pgwire_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/binary"
	"io"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgproto3"

	"github.com/solidgo/solidgo"
	"github.com/solidgo/solidgo/internal/testing/must"
	"github.com/solidgo/solidgo/solidserver"
)

func startupOf(version uint32, pairs ...string) frontend {
	m := &pgproto3.StartupMessage{ProtocolVersion: version, Parameters: map[string]string{}}
	for i := 0; i < len(pairs); i += 2 {
		m.Parameters[pairs[i]] = pairs[i+1]
	}
	return m
}

func (c *rawConn) next() pgproto3.BackendMessage {
	c.t.Helper()
	m, err := c.Receive()
	must.Succeed(c.t, err)
	return m
}

func TestOnlyTheRightPasswordAdmits(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	s.connect().run("CREATE USER ida PASSWORD 'hers'", "CREATE USER jon", "CREATE ROLE crew PASSWORD 'theirs'")
	connect(t, s.urlOf("ida", "hers", "dba")).want("[[ida]]", "SELECT current_user::text")
	for _, wrong := range [][2]string{{"ida", "his"}, {"ida", password}, {"ida", ""}, {"jon", ""}, {"jon", password}, {"crew", "theirs"}, {"nobody", "hers"}, {"dba", ""}} {
		if got := refused(t, s.urlOf(wrong[0], wrong[1], "nowhere"), "28P01"); got.Message != `password authentication failed for user "`+wrong[0]+`"` {
			t.Errorf("%s: %v", wrong, got)
		}
	}
	refused(t, s.urlOf("ida", "hers", "nowhere"), "3D000")

	s.connect().run("ALTER USER dba PASSWORD 'its own'")
	refused(t, s.url(), "28P01")
	connect(t, s.urlOf("dba", "its%20own", "postgres")).want("[[dba]]", "SELECT current_database()::text")
}

func TestUnknownUserLooksLikeAnyOther(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	s.connect().run("CREATE USER ida PASSWORD 'hers'")
	challenge := func(user string) string {
		c := dial(t, s.address)
		c.send(startupOf(pgproto3.ProtocolVersion30, "user", user))
		c.next()
		c.send(&pgproto3.SASLInitialResponse{AuthMechanism: "SCRAM-SHA-256", Data: []byte("n,,n=,r=abc")})
		_, saltAndCount, _ := strings.Cut(string(c.next().(*pgproto3.AuthenticationSASLContinue).Data), ",s=")
		return saltAndCount
	}
	real, madeUp := challenge("ida"), challenge("nobody")
	if madeUp != challenge("nobody") || madeUp != challenge("NOBODY") || madeUp == challenge("noone") || len(madeUp) != len(real) || !strings.HasSuffix(madeUp, ",i=4096") {
		t.Errorf("a user gets %s, and a stranger %s", real, madeUp)
	}
}

func TestPasswordsAreNormalized(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	s.connect().run("CREATE USER ida PASSWORD 'cafe\u0301\u00a0noir'")
	connect(t, s.urlOf("ida", url.PathEscape("caf\u00e9 noir"), "dba"))
}

func TestOnlyAPrivateSocketNeedsNoPassword(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a socket has no mode there")
	}
	s := serveMemory(t, solidserver.Config{})
	s.connect().run("CREATE USER ida PASSWORD 'hers'")
	folder, err := os.MkdirTemp("", "") // that of t.TempDir may be too long for a socket
	must.Succeed(t, err)
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, ".s.PGSQL.5432")
	l, err := solidserver.ListenUnix(path)
	must.Succeed(t, err)
	go s.Serve(l)
	as := func(user string) string { return "postgres://" + user + "@/dba?port=5432&host=" + folder }

	connect(t, as("dba")).want("[[dba]]", "SELECT current_user::text")
	connect(t, as("ida:hers"))
	refused(t, as("ida"), "28P01")
	if _, err := solidserver.ListenUnix(path); err == nil {
		t.Error("a second listener took the socket over")
	}
	must.Succeed(t, os.Chmod(path, 0o660))
	refused(t, as("dba"), "28P01")
}

func selfSigned(t *testing.T) *tls.Config {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must.Succeed(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	must.Succeed(t, err)
	return &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: key}}}
}

func withOptions(url, options string) string {
	return strings.Replace(url, "sslmode=disable", options, 1)
}

func TestTLSBindsTheLogin(t *testing.T) {
	s := serveMemory(t, solidserver.Config{TLS: selfSigned(t)})
	for _, options := range []string{"channel_binding=require", "channel_binding=disable", "channel_binding=require&sslnegotiation=direct"} {
		c := connect(t, withOptions(s.url(), "sslmode=require&"+options))
		if list := c.show("ADMIN COMMAND 'userlist'"); !strings.Contains(list, "tls=on") {
			t.Errorf("%s: %s", options, list)
		}
		c.want("[[1]]", "SELECT 1 FROM pg_sleep(0.001)")
	}

	// A relay that ends TLS with a certificate of its own cannot pass the login on.
	relay, err := tls.Listen("tcp", "127.0.0.1:0", withProtocol(selfSigned(t)))
	must.Succeed(t, err)
	defer relay.Close()
	go func() {
		client, err := relay.Accept()
		if err != nil {
			return
		}
		defer client.Close()
		if server, err := tls.Dial("tcp", s.address, withProtocol(&tls.Config{InsecureSkipVerify: true})); err == nil {
			defer server.Close()
			go io.Copy(server, client)
			io.Copy(client, server)
		}
	}()
	refused(t, withOptions(strings.Replace(s.url(), s.address, relay.Addr().String(), 1), "sslmode=require&sslnegotiation=direct"), "28P01")
}

func withProtocol(config *tls.Config) *tls.Config {
	config.NextProtos = []string{"postgresql"}
	return config
}

// distant is a loopback listener that claims another address, for itself and its connections.
type distant struct{ net.Listener }

type distantConn struct{ net.Conn }

var distantAddress = &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1), Port: 5432}

func (distant) Addr() net.Addr          { return distantAddress }
func (distantConn) LocalAddr() net.Addr { return distantAddress }

func (l distant) Accept() (net.Conn, error) {
	c, err := l.Listener.Accept()
	return distantConn{c}, err
}

func TestOtherAddressesNeedTLS(t *testing.T) {
	serveDistant := func(config solidserver.Config) (url string, served <-chan error) {
		s, result := serveMemory(t, config), make(chan error, 1)
		l, err := net.Listen("tcp", "127.0.0.1:0")
		must.Succeed(t, err)
		go func() { result <- s.Serve(distant{l}) }()
		return strings.Replace(s.url(), s.address, l.Addr().String(), 1), result
	}
	if _, served := serveDistant(solidserver.Config{}); !strings.Contains((<-served).Error(), "needs TLS") {
		t.Error("it failed for another reason")
	}
	url, _ := serveDistant(solidserver.Config{TLS: selfSigned(t)})
	refused(t, url, "28000")
	connect(t, withOptions(url, "sslmode=require"))
	url, _ = serveDistant(solidserver.Config{AllowPlaintext: true})
	connect(t, url)
}

func TestNegotiation(t *testing.T) {
	s := serveMemory(t, solidserver.Config{})
	c := dial(t, s.address)
	for _, request := range []frontend{&pgproto3.GSSEncRequest{}, &pgproto3.SSLRequest{}} {
		c.send(request)
		var answer [1]byte
		if _, err := io.ReadFull(c.socket, answer[:]); err != nil || answer[0] != 'N' {
			t.Fatalf("%T: got %q, %v", request, answer, err)
		}
	}
	c.send(startupOf(3<<16|7, "user", "dba", "_pq_.novelty", "on"))
	if m := c.next().(*pgproto3.NegotiateProtocolVersion); m.NewestMinorProtocol != pgproto3.ProtocolVersion30 || strings.Join(m.UnrecognizedOptions, " ") != "_pq_.novelty" {
		t.Errorf("got %+v", m)
	}
	connect(t, s.url()+"&max_protocol_version=3.2")

	dial(t, s.address).expect("FATAL 0A000, closed", startupOf(2<<16, "user", "dba"))
	dial(t, s.address).expect("FATAL 28000, closed", startupOf(3<<16, "database", "dba"))
	dial(t, s.address).expect("FATAL 0A000, closed", startupOf(3<<16, "user", "dba", "replication", "database"))
	dial(t, s.address).expect("AuthenticationSASL, FATAL 08P01, closed", startupOf(3<<16, "user", "dba"), query("SELECT 1"))
	dial(t, s.address).expect("FATAL 08P01, closed", &pgproto3.SSLRequest{}, startupOf(3<<16, "user", "dba"))
	huge := dial(t, s.address)
	_, err := huge.socket.Write(binary.BigEndian.AppendUint32(nil, 1<<30))
	must.Succeed(t, err)
	huge.awaits("FATAL 08P01, closed")
}

func TestStartupSettings(t *testing.T) {
	s := serveMemory(t, solidserver.Config{Settings: map[string]string{"statement_timeout": "1h", "work_mem": "1MB"}})
	options := url.QueryEscape(`-c search_path=a,\ b -cwork_mem=2MB --lock-timeout=3s -c app.tenant=7`)
	c := connect(t, s.url()+"&TimeZone=Asia/Tokyo&application_name=probe&client_encoding='utf-8'&options="+strings.ReplaceAll(options, "+", "%20"))
	c.run("SET work_mem = '3MB'; SET TIME ZONE 'UTC'", "RESET ALL")
	for name, want := range map[string]string{"search_path": "a, b", "work_mem": "2MB", "lock_timeout": "3s", "statement_timeout": "1h", "app.tenant": "7"} {
		c.want("[["+want+"]]", "SHOW "+name)
	}
	for name, want := range map[string]string{
		"TimeZone": "Asia/Tokyo", "application_name": "probe", "client_encoding": "UTF8", "is_superuser": "on", "integer_datetimes": "on",
		"session_authorization": "dba", "standard_conforming_strings": "on", "DateStyle": "ISO, MDY", "in_hot_standby": "off",
	} {
		if got := c.PgConn().ParameterStatus(name); got != want {
			t.Errorf("%s is reported as %q, want %q", name, got, want)
		}
	}
	for setting, code := range map[string]string{"nothing=1": "42704", "dialect=oracle": "22023", "client_encoding=EUC_JP": "0A000", "options=-x": "42601", "work_mem=lots": "22023"} {
		refused(t, s.url()+"&"+setting, code)
	}
	if _, err := solidserver.New(s.connector, solidserver.Config{Settings: map[string]string{"nothing": "1"}}); err == nil {
		t.Error("a server was made with an unknown setting")
	}
}

func TestDialectSolid(t *testing.T) {
	s := serve(t, solidgo.Config{Path: ":memory:"}, solidserver.Config{})
	c := connect(t, s.url()+"&options=-c%20dialect%3Dsolid")
	c.run("CREATE TABLE t (a int PRIMARY KEY, b varbinary)", "BEGIN", "INSERT INTO t VALUES (1, X'0102')")
	c.fails("23505", "INSERT INTO t (a) VALUES (?)", 1)
	c.run("COMMIT")
	c.want("[[3 [1 2]]]", "SELECT TOP 1 a * ?, b FROM t WHERE b = ?", 3, []byte{1, 2})
	c.want("[[[1 2]]]", "SELECT b FROM t WHERE b = $1", pgx.QueryExecModeExec, []byte{1, 2})

	var batch pgx.Batch
	batch.Queue("INSERT INTO t (a) VALUES (2)")
	batch.Queue("INSERT INTO t (a) VALUES (1)")
	wantCode(t, c.SendBatch(t.Context(), &batch).Close(), "23505")
	c.fails("23505", "INSERT INTO t (a) VALUES (3); BEGIN; INSERT INTO t (a) VALUES (4); INSERT INTO t (a) VALUES (1); COMMIT")
	batch = pgx.Batch{}
	for _, sql := range []string{"BEGIN", "INSERT INTO t (a) VALUES (5)", "COMMIT"} {
		batch.Queue(sql)
	}
	must.Succeed(t, c.SendBatch(t.Context(), &batch).Close())
	c.want("[[1] [3] [5]]", "SELECT a FROM t ORDER BY a")

	c.run(`"CREATE PROCEDURE twice (n INTEGER) RETURNS (m INTEGER) BEGIN m := 2 * n; END"`)
	c.want("[[8]]", "CALL twice(?)", 4)
}
