// Package mailutils reads the configuration of GNU Mailutils 3.15 and 3.19.
//
// The programs of Mailutils share one site-wide file, and many of its blocks. [NewLoader] returns a
// loader that reads that file into one program's struct. The shared blocks are types to embed in it:
//
//	type Config struct {
//		mailutils.Common
//		mailutils.Service
//		Expire uint32
//	}
//
// [Service.Listeners] then says where the real server would listen and with what TLS,
// and [Listener.Admits] says which clients it would admit.
//
// The doc tag of each field describes its statement.
package mailutils

import "time"

// Common holds the blocks that every program has.
type Common struct {
	Debug struct {
		Level    string `arg:"spec" doc:"What to trace: CATEGORY.LEVEL, with semicolons between several"`
		LineInfo bool   `doc:"Show the place in the source with each trace"`
	} `doc:"Trace what the library does"`
	Mailbox struct {
		MailSpool          string `grecs:",secret" arg:"url" doc:"The directory of the system mailboxes"`
		MailboxPattern     string `grecs:",secret" arg:"pattern" doc:"The URL of a user's mailbox, with ${user} for the name"`
		MailboxType        string `arg:"type" doc:"The format of a new mailbox, such as mbox or maildir"`
		Folder             string `grecs:",secret" arg:"dir" doc:"Where a user's own mailboxes are"`
		AutodetectAccuracy string `arg:"level" doc:"How hard to look for a mailbox's format: a number, auto, fast or minimal"`
	} `doc:"Where mailboxes are, and their format"`
	Locking struct {
		Type           string        `enum:"default|dotlock|external|kernel|null" doc:"How to lock"`
		RetryCount     uint64        `doc:"Try this often to get a lock"`
		RetrySleep     time.Duration `doc:"Wait this long between tries"`
		ExpireTimeout  time.Duration `doc:"Remove a lock that is older than this"`
		ExternalLocker string        `arg:"program" doc:"Run this for the type external"`
		PidCheck       *bool         `doc:"Remove a lock whose process has ended"`
		RetryTimeout   string        `grecs:",hidden"`
		Flags          string        `grecs:",hidden"`
	} `doc:"How mailboxes are locked"`
}

// Logging is the logging block.
type Logging struct {
	Syslog        *bool  `doc:"Log to syslog, and not to standard error"`
	PrintSeverity bool   `doc:"Show each message's severity"`
	Severity      string `arg:"name" doc:"Leave out messages below this, from debug to emerg"`
	Facility      string `arg:"name" doc:"Log with this facility"`
	SessionID     bool   `doc:"Show the ID of the session in each message"`
	Tag           string `doc:"Start each syslog message with this"`
}

// TLSFileChecks is the tls-file-checks block.
type TLSFileChecks struct {
	KeyFile  []string `grecs:",variadic" arg:"check" doc:"For a key: checks such as all, none or -grdfil"`
	CertFile []string `grecs:",variadic" arg:"check" doc:"The same for a certificate"`
	CAFile   []string `grecs:",variadic" arg:"check" doc:"The same for the trusted authorities"`
}

// Accounts holds the blocks that say where users and their passwords are found.
// Its own passwords, for SQL and LDAP, are masked when it is printed or logged.
type Accounts struct {
	Auth struct {
		Authentication []string `grecs:"authentication,accumulate" arg:"modules" doc:"Check passwords with these, with colons between them"`
		Authorization  []string `grecs:"authorization,accumulate" arg:"modules" doc:"Look users up with these, with colons between them"`
	} `doc:"Which modules know the users"`
	PAM struct {
		Service string `arg:"name" doc:"Use this service's rules"`
	} `doc:"The pam module"`
	SQL struct {
		Interface          string   `enum:"mysql|postgres" doc:"The kind of database"`
		Host               string   `doc:"Its host"`
		Port               int32    `doc:"Its port"`
		DB                 string   `arg:"name" doc:"Its name"`
		User               string   `doc:"Log in as this user"`
		Passwd             string   `grecs:",secret" doc:"Log in with this password"`
		Param              string   `doc:"Further settings for the connection"`
		Getpwnam           string   `arg:"query" doc:"Find a user by name"`
		Getpwuid           string   `arg:"query" doc:"Find a user by number"`
		Getpass            string   `arg:"query" doc:"Find a user's password"`
		PasswordEncryption string   `enum:"plain|hash|crypt|scrambled" doc:"How that password is stored"`
		FieldMap           []string `arg:"map" doc:"The column for each field, as NAME=COLUMN"`
	} `doc:"The sql module"`
	LDAP struct {
		Enable   *bool    `doc:"Use this module"`
		URL      string   `grecs:",secret" doc:"The server"`
		Base     string   `arg:"dn" doc:"Search below this"`
		Binddn   string   `arg:"dn" doc:"Log in as this"`
		Passwd   string   `grecs:",secret" doc:"Log in with this password"`
		TLS      bool     `doc:"Encrypt the connection"`
		Debug    int32    `arg:"level" doc:"How much to trace"`
		FieldMap []string `arg:"map" doc:"The attribute for each field, as NAME=ATTRIBUTE"`
		Getpwnam string   `arg:"filter" doc:"Find a user by name"`
		Getpwuid string   `arg:"filter" doc:"Find a user by number"`
	} `doc:"The ldap module"`
	Virtdomain struct {
		PasswdDir string `arg:"dir" doc:"This has a password file for each domain"`
	} `doc:"The virtdomain module"`
	GSASL struct {
		Enable        bool   `default:"yes" doc:"Offer SASL"`
		CramPasswd    string `arg:"file" doc:"The passwords for CRAM-MD5"`
		Service       string `arg:"name" doc:"The service"`
		Realm         string `arg:"name" doc:"The realm"`
		Hostname      string `arg:"name" doc:"The name of this host"`
		AnonymousUser string `arg:"name" doc:"Who an anonymous client is"`
	} `doc:"SASL authentication"`
	TLSFileChecks TLSFileChecks `doc:"Which permissions the files for TLS may have"`
}

// Daemon holds the statements that every program has if it can run as a server.
type Daemon struct {
	Mode        string        `enum:"inetd|interactive|daemon" default:"inetd" doc:"Listen for clients, or serve one on standard input"`
	Foreground  bool          `doc:"Stay in the foreground"`
	Pidfile     string        `arg:"file" doc:"Write the process ID here"`
	MaxChildren uint64        `doc:"Serve this many clients at once"`
	Port        string        `arg:"port" doc:"The port, by number or name, for each later server block that names none"`
	Timeout     time.Duration `doc:"Drop a client that is silent for this long"`
	ACL         ACL           `grecs:",replace" doc:"Which clients any server admits"`
	Logging     Logging       `doc:"How to log"`
}

// A Server is one server block. The global ACL and its own must both admit a client.
// If its Address has no port, the Port of the [Daemon] applies.
type Server struct {
	Address       string        `grecs:",tag,required" arg:"address[:port]"`
	SingleProcess bool          `doc:"Serve clients without a child process"`
	Transcript    *bool         `doc:"Log every session in full"`
	Timeout       time.Duration `doc:"Drop a client that is silent for this long"`
	ACL           ACL           `grecs:",replace" doc:"Which clients this server admits"`
}

// An ACL is an acl block. The first rule that decides for a client counts. If none does, the client is admitted.
type ACL struct {
	Rules []Rule `grecs:"allow|deny|log|exec|ifexec" doc:"For an address, a network or any: decide, log, run a program, or let a program decide"`
}

// A Rule is one statement of an ACL.
type Rule struct {
	Action string `grecs:",keyword"`

	// Words holds an optional "from", then the address, and then the text to log or the program to run.
	Words []string `grecs:",arg,variadic,required" arg:"address"`
}

// TLS is a tls block.
type TLS struct {
	SSLCertificateFile string `arg:"file" doc:"The server's certificate"`
	SSLKeyFile         string `arg:"file" doc:"Its private key"`
	SSLCAFile          string `grecs:"ssl-ca-file" arg:"file" doc:"The authorities to trust"`
	SSLPriorities      string `doc:"Which ciphers to prefer, as GnuTLS writes that"`
	HandshakeTimeout   uint32 `arg:"seconds" doc:"Wait this long for the handshake"`
}

// Service holds the statements that say where imap4d and pop3d
// listen, and with what TLS. It includes [Daemon], so embed only one of the two.
type Service struct {
	Daemon
	Encryption
	Servers []TLSServer `grecs:"server,block" doc:"Listen at an address"`
}

// A TLSServer is a server block of a Service.
type TLSServer struct {
	Server
	Backlog string `arg:"number" doc:"Let this many connections wait"`
	Encryption
}

// Encryption holds the statements about TLS, as they are written. [Service.Listeners] says what comes of them.
type Encryption struct {
	TLSMode string `enum:"no|ondemand|required|connection|stls|yes|true|false|on|off|1|0" doc:"Offer TLS, demand it before a login, or start with it"`
	TLS     TLS    `doc:"The certificate and its key"`
}
