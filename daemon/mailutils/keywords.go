package mailutils

import (
	"time"

	"github.com/grecs-go/grecs/tree"
)

// This file has a struct for each program, from which its table of keywords is made. No file is ever
// decoded into these structs. The blocks that a third-party program may embed are exported, and are in blocks.go.

// withBacklog is a server block of lmtpd.
type withBacklog struct {
	Server
	Backlog string `arg:"number" doc:"Let this many connections wait"`
}

// withWrappers is a part of each server that uses TCP wrappers.
type withWrappers struct {
	TCPWrappers struct {
		Enable     bool   `default:"yes" doc:"Ask TCP wrappers about each client"`
		Daemon     string `arg:"name" doc:"The name to look for in their tables"`
		AllowTable string `arg:"file" doc:"Read this in place of hosts.allow"`
		DenyTable  string `arg:"file" doc:"Read this in place of hosts.deny"`
	} `doc:"Access control by TCP wrappers"`
}

// withMailer is a part of each program that sends mail.
type withMailer struct {
	Mailer struct {
		URL string `grecs:",secret" doc:"Send mail through this"`
	} `doc:"How mail is sent"`
}

// withSieve is a part of each program that runs Sieve scripts.
type withSieve struct {
	withMailer
	Sieve struct {
		ClearLibraryPath  bool     `doc:"Start from an empty path for extensions"`
		ClearIncludePath  bool     `doc:"Start from an empty path for included scripts"`
		LibraryPath       []string `grecs:",accumulate,variadic" arg:"dir" doc:"Look for extensions here last"`
		LibraryPathPrefix []string `grecs:",accumulate,variadic" arg:"dir" doc:"Look for extensions here first"`
		IncludePath       []string `grecs:",accumulate,variadic" arg:"dir" doc:"Look for included scripts here"`
	} `doc:"Where Sieve finds its files"`
}

// mailServer is what imap4d and pop3d share.
type mailServer struct {
	Common
	Accounts
	Service
	withWrappers
	Transcript       bool `doc:"Log every session in full"`
	MandatoryLocking struct {
		Enable        bool   `doc:"Lock a mailbox for the whole session"`
		LockDirectory string `arg:"dir" doc:"Keep those locks here"`
	} `doc:"Keep two sessions from sharing a mailbox"`
}

type imap4d struct {
	mailServer
	AllowUsers       []string `arg:"name" doc:"Admit only these users"`
	DenyUsers        []string `arg:"name" doc:"Never admit these users"`
	AllowGroups      []string `arg:"name" doc:"Admit only the users of these groups"`
	DenyGroups       []string `arg:"name" doc:"Never admit the users of these groups"`
	RetainGroups     []string `grecs:",accumulate,variadic" arg:"name" doc:"Keep these groups after a login"`
	LoginDisabled    bool     `doc:"Refuse the LOGIN command"`
	CreateHomeDir    bool     `doc:"Make a home directory that is missing"`
	HomeDirMode      string   `arg:"octal" doc:"Give it this mode"`
	Preauth          string   `arg:"url" doc:"Identify the user without a login: stdio, ident or prog:///PATH"`
	PreauthOnly      bool     `doc:"Drop a client that cannot be identified so"`
	IdentKeyfile     string   `arg:"file" doc:"Decrypt identd's replies with the keys in this file"`
	IdentEncryptOnly bool     `doc:"Accept only replies that are encrypted"`
	IDFields         []string `arg:"name" doc:"Answer ID with these fields"`
	Namespaces       []struct {
		Kind        string `grecs:",tag,required" enum:"personal|other|shared"`
		MailboxMode string `arg:"mode" doc:"What others may do with a new mailbox, as in g=r,o=r"`
		Prefixes    []struct {
			Name        string `grecs:",tag,required"`
			Directory   string `arg:"dir" doc:"Where its mailboxes are"`
			Delimiter   string `arg:"character" doc:"What separates the levels of their names"`
			MailboxType string `arg:"type" doc:"Their format"`
		} `grecs:"prefix,block" doc:"The mailboxes whose names start with this"`
	} `grecs:"namespace,block" doc:"Map the names of mailboxes to directories"`
}

type pop3d struct {
	mailServer
	Undelete           bool          `doc:"Clear each deletion mark when a mailbox is opened"`
	Expire             uint32        `arg:"days" doc:"A message that has been read expires after this long"`
	DeleteExpired      bool          `doc:"Remove expired messages when a mailbox is closed"`
	ScanLines          bool          `doc:"Show each message's number of lines in LIST"`
	APOPDatabaseFile   string        `grecs:",secret" arg:"file" doc:"The passwords for APOP"`
	APOPDatabaseOwner  string        `arg:"user" doc:"Who must own that file"`
	APOPDatabaseSafety []string      `grecs:",variadic" arg:"check" doc:"Which permissions it may have"`
	LoginDelay         time.Duration `doc:"A user must wait this long between logins"`
	StatFile           string        `arg:"file" doc:"Record the logins here"`
	BulletinSource     string        `grecs:",secret" arg:"url" doc:"Give each user the messages of this mailbox"`
	BulletinDB         string        `arg:"file" doc:"Record here who has had them"`
	OutputBufferSize   uint64        `arg:"bytes" doc:"Buffer this much output"`
}

type comsatd struct {
	Common
	Daemon
	Servers                 []Server      `grecs:"server,block" doc:"Listen at an address"`
	AllowBiffrc             *bool         `doc:"Read each user's .biffrc"`
	RequireTTY              *bool         `doc:"Notify only a user who has a terminal"`
	BiffrcErrorsToTTY       *bool         `doc:"Show the mistakes of a .biffrc on that terminal"`
	BiffrcErrorsToErr       *bool         `doc:"Log those mistakes"`
	MaxLines                int32         `doc:"Show this many lines of a message"`
	MaxRequests             uint32        `doc:"Accept this many requests in one interval"`
	RequestControlInterval  time.Duration `doc:"The length of that interval"`
	OverflowControlInterval time.Duration `doc:"Pause for longer if there are too many again within this time"`
	OverflowDelayTime       time.Duration `doc:"Pause for this long after too many requests"`
}

// script is what the blocks "script" and "filter" share.
type script struct {
	Language string `enum:"sieve|python|scheme" doc:"The language of the script"`
	Pattern  string `doc:"Its file, with %u for the user and %h for the home directory"`
}

type putmail struct {
	Common
	Accounts
	withSieve
	Deliver struct {
		Domain                      string `doc:"The domain of an address that has none"`
		ExitMultipleDeliverySuccess bool   `doc:"Succeed if any one of several deliveries does"`
	} `doc:"How mail is delivered"`
	Scripts []struct {
		script
		Debug           string `arg:"letters" doc:"What to trace: g, t, i or l"`
		MessageIDHeader string `arg:"name" doc:"Name a message by this header in the log"`
	} `grecs:"script" doc:"Filter each message with a script"`
}

// localDelivery is what mda and lmtpd share.
type localDelivery struct {
	putmail
	Forward struct {
		File       string   `doc:"The name of each user's forward file"`
		FileChecks []string `grecs:",variadic" arg:"check" doc:"Which permissions it may have"`
	} `doc:"Let users forward their mail"`
	Quota struct {
		Database     string `arg:"file" doc:"Read the quotas from this file"`
		SQLQuery     string `arg:"query" doc:"Or with this query"`
		ExitTempfail bool   `doc:"Have the sender try again if a mailbox is full"`
	} `doc:"Limit the size of mailboxes"`
}

type mda struct {
	localDelivery
	Logging Logging `doc:"How to log"`
	Stderr  bool    `doc:"Log to standard error"`
}

type lmtpd struct {
	localDelivery
	Daemon
	withWrappers
	Servers      []withBacklog `grecs:"server,block" doc:"Listen at an address"`
	Listen       []string      `grecs:",accumulate" arg:"url" doc:"Listen here"`
	Groups       []string      `grecs:"group,accumulate,variadic" arg:"name" doc:"Keep these groups"`
	ReuseAddress bool          `default:"yes" doc:"Listen even while old connections are closing"`
	Filters      []script      `grecs:"filter" doc:"Filter each message with a script"`
}

// client is what the programs that only read mail share.
type client struct {
	Common
	TLSFileChecks TLSFileChecks `doc:"Which permissions the files for TLS may have"`
}

type mail struct {
	client
	withMailer
	Address struct {
		EmailAddr   string `arg:"address" doc:"This user's address"`
		EmailDomain string `arg:"domain" doc:"The domain of an address that has none"`
	} `doc:"Who mail is from"`
}

type sieve struct {
	client
	withSieve
	Logging    Logging `doc:"How to log"`
	KeepGoing  bool    `doc:"Go on after a message fails"`
	MboxURL    string  `grecs:",secret" arg:"url" doc:"Filter this mailbox"`
	Ticket     string  `arg:"file" doc:"Read passwords from this file"`
	DebugFlags string  `grecs:"debug" arg:"letters" doc:"What to trace: g, T, P, t or i"`
	Verbose    bool    `doc:"Log each action"`
	LineInfo   bool    `default:"yes" doc:"Show its place in the script"`
	Email      string  `arg:"address" doc:"This user's address"`
}

type movemail struct {
	Common
	Accounts
	Preserve         bool     `doc:"Leave the messages where they were, too"`
	Reverse          bool     `doc:"Move the last message first"`
	Emacs            bool     `doc:"Print what Emacs's Rmail expects"`
	UIDL             bool     `doc:"Skip the messages that have been moved before"`
	Verbose          int32    `arg:"level" doc:"How much to tell"`
	ProgramID        string   `doc:"Start each message with this"`
	MaxMessages      uint64   `doc:"Move at most this many"`
	IgnoreErrors     bool     `doc:"Go on after an error"`
	Onerror          string   `arg:"actions" doc:"After an error: abort, or skip, delete and count, with commas"`
	MailboxOwnership []string `grecs:",variadic,hidden"`
}

type readmsg struct {
	client
	DebugLevel   int32  `grecs:"debug" arg:"level" doc:"How much to trace"`
	Header       bool   `doc:"Show the whole header"`
	NoHeader     bool   `doc:"Show none of it"`
	Weedlist     string `arg:"names" doc:"Show the fields that start with these"`
	Folder       string `grecs:",secret" arg:"url" doc:"Read this mailbox"`
	FormFeeds    bool   `doc:"Put a form feed between messages"`
	ShowAllMatch bool   `doc:"Show each message that matches, and not only the first"`
}

type mimeview struct {
	Common
	Mimetypes string `arg:"file" doc:"Tell the type of a file by these rules"`
	Metamail  string `arg:"program" doc:"Show files with this"`
}

type decodemail struct {
	client
	MIME struct {
		TextType []string `grecs:",accumulate,variadic" arg:"pattern" doc:"Decode the parts of these types too"`
	} `doc:"Which parts are text"`
}

type dotlock struct {
	Common
	Force   time.Duration `doc:"Break a lock that is older than this"`
	Verbose bool          `grecs:"debug" doc:"Say why a lock fails"`
}

// otherProgram stands for a program whose keywords we do not know. Only the blocks in Common are checked.
type otherProgram struct {
	Common
	Rest []*tree.Node `grecs:",rest"`
}
