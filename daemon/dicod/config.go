// Package dicod is the configuration of dicod 2.11 and 2.12, the DICT server of GNU Dico.
//
// A configuration loads modules, and serves each database through a module, which is its handler.
// Access control lists (ACLs) decide who may connect, and who sees which database:
//
//	acl lab { allow from 10.1.0.0/16; deny all; }
//	load-module dictorg { command "dictorg dbdir=/usr/share/dictd"; }
//	database {
//		name jargon;
//		handler "dictorg database=jargon";
//		visibility-acl lab;
//	}
//
// Loading a [Config] makes the same checks as dicod, except the checks that look up users, hosts or
// files. It also warns about settings that dicod accepts but that will not work.
// [Config.CheckHost] and [CheckFiles] add the checks that depend on the machine. [Config.Admits]
// and [Config.Visible] apply the access control lists.
package dicod

import (
	"github.com/grecs-go/grecs/keywords"
	"github.com/grecs-go/grecs/wordsplit"
)

// Config is the whole configuration. Times are in seconds.
type Config struct {
	User   keywords.At[string]   `arg:"name" doc:"Run as this user: a name, or + and a number"`
	Groups []keywords.At[string] `grecs:"group,accumulate" arg:"name" doc:"Keep these supplementary groups"`
	Mode   Mode                  `arg:"<mode: [daemon|inetd]>" doc:"Listen for clients, or serve one on standard input"`

	Listen            []keywords.At[Address] `grecs:",accumulate" arg:"addr" doc:"Listen here, rather than on port 2628 of every interface"`
	Pidfile           string                 `arg:"file" doc:"Write the process ID here"`
	MaxChildren       uint32                 `default:"64" doc:"Serve this many clients at once"`
	InactivityTimeout uint32                 `arg:"seconds" doc:"Drop a client that is silent for this long; 0 never does"`
	ShutdownTimeout   uint32                 `arg:"seconds" default:"5" doc:"On stopping, wait this long for the children"`

	IdentityCheck bool   `doc:"Ask the client's identd who it is"`
	IdentTimeout  int64  `arg:"seconds" default:"3" doc:"Wait this long for identd"`
	IdentKeyfile  string `arg:"file" doc:"Decrypt identd's replies with the keys in this file"`

	LogTag           string            `doc:"Start each syslog message with this"`
	LogFacility      keywords.Facility `arg:"name" doc:"Log with this facility"`
	LogPrintSeverity bool              `doc:"Show each message's severity"`
	Transcript       bool              `doc:"Log every session in full"`
	AccessLogFile    string            `arg:"file" doc:"Log each MATCH and DEFINE here"`
	AccessLogFormat  LogFormat         `arg:"fmt" doc:"The format of each line of the access log"`

	Hostname          string   `arg:"name" doc:"Use this as the server's host name"`
	InitialBannerText string   `arg:"text" doc:"Greet each client with this"`
	ServerInfo        string   `arg:"text" doc:"Answer SHOW SERVER with this"`
	HelpText          string   `arg:"text" doc:"Answer HELP with this; a leading + keeps the usual summary too"`
	Timing            bool     `doc:"Tell how long each command took"`
	Capabilities      []string `grecs:"capability,accumulate" arg:"name" doc:"Offer these too: auth, mime, xversion, xlev, xidle, lang or markup"`
	DefaultStrategy   string   `arg:"name" doc:"Match with this strategy if the client names none"`

	// Lists and modules come before what refers to them, in Marshal's output too.
	ACLs          []ACL  `grecs:"acl,block" doc:"Define an access control list"`
	ConnectionACL string `arg:"acl" doc:"Let this list decide who may connect"`
	VisibilityACL string `arg:"acl" doc:"Let this list decide who sees the databases"`
	ShowSysInfo   string `arg:"acl" doc:"Let this list decide who sees details of the system"`

	PrependLoadPath []string   `grecs:",accumulate" arg:"dir" doc:"Look for modules here first"`
	ModuleLoadPath  []string   `grecs:",accumulate" arg:"dir" doc:"Look for modules here last"`
	Modules         []Module   `grecs:"load-module" doc:"Load a module. With no block, its command is its name, and a list loads several"`
	Databases       []Database `grecs:"database,block" doc:"Serve a dictionary"`
	Strategies      []Strategy `grecs:"strategy,block" doc:"Restrict a strategy's searches of all databases at once"`

	UserDBs []UserDB `grecs:"user-db" doc:"Find users and their passwords here"`
	UseSASL *bool    `grecs:"sasl,hidden"`
	SASL    SASL     `grecs:"sasl" doc:"Adjust SASL authentication"`
	Aliases []Alias  `grecs:"alias" doc:"Make a word stand for a command"`

	replacedUsers []keywords.At[string] // the users before the last, which dicod looks up but does not use
}

// A Module is one load-module statement or block.
type Module struct {
	Name    string            `grecs:",tag,required"`
	Command wordsplit.Command `doc:"The module's file and its arguments"`
}

// A Database is one database block.
type Database struct {
	Label         string            `grecs:",tag,hidden"` // dicod allows a tag, and ignores it
	Name          string            `grecs:",required" arg:"word" doc:"What clients call it"`
	Handler       wordsplit.Command `grecs:",required" doc:"The name of a loaded module, or virtual, and its arguments"`
	Description   string            `arg:"text" doc:"One line for SHOW DB"`
	Info          string            `arg:"text" doc:"The answer to SHOW INFO"`
	LanguagesFrom []string          `arg:"language" doc:"The languages of its headwords"`
	LanguagesTo   []string          `arg:"language" doc:"The languages of its articles"`
	Visible       bool              `default:"yes" doc:"List it, and search it with all the others"`
	VisibilityACL string            `arg:"acl" doc:"Let this list decide who sees it"`
	MIMEHeaders   Headers           `arg:"text" doc:"Put these before each article, for a client that asks for MIME"`
	Members       []Member          `grecs:"database" doc:"A part of this virtual database, perhaps only for clients that do or do not ask for MIME"`
	Conv          []string          `arg:"name" doc:"Pass each search term through these converters (2.12)"`
}

// A Member is one of the databases that make up a virtual one.
type Member struct {
	Name      string `grecs:",arg"`
	Condition string `grecs:",arg" enum:"mime|nomime"`
}

// A Strategy is one strategy block. A length that is nil denies nothing.
type Strategy struct {
	Name         string   `grecs:",tag,required"`
	DenyAll      bool     `doc:"Deny every such search"`
	DenyWords    []string `grecs:"deny-word,accumulate" arg:"word" doc:"Deny these words"`
	DenyLengthLT *uint64  `arg:"length" doc:"Deny words shorter than this"`
	DenyLengthLE *uint64  `arg:"length" doc:"Deny words no longer than this"`
	DenyLengthGT *uint64  `arg:"length" doc:"Deny words longer than this"`
	DenyLengthGE *uint64  `arg:"length" doc:"Deny words no shorter than this"`
	DenyLengthEQ *uint64  `arg:"length" doc:"Deny words of this length"`
	DenyLengthNE *uint64  `arg:"length" doc:"Deny words of any other length"`
}

// A UserDB is one user-db block. Its URL and its options may hold a password.
type UserDB struct {
	URL              string `grecs:",tag,required,secret"`
	PasswordResource string `doc:"The file, attribute or query that gives a password"`
	GroupResource    string `doc:"The file, attribute or query that gives a user's groups"`
	Options          string `grecs:",secret" doc:"Settings for this type of database"`
}

// SASL is the sasl block.
type SASL struct {
	Label             string   `grecs:",tag,hidden"` // dicod allows a tag, and ignores it
	EnableMechanisms  []string `grecs:"enable-mechanism,accumulate" arg:"name" doc:"Offer only these mechanisms"`
	DisableMechanisms []string `grecs:"disable-mechanism,accumulate" arg:"name" doc:"Never offer these"`
	Service           string   `arg:"name" doc:"The service, for GSSAPI and Kerberos"`
	Realm             string   `arg:"name" doc:"The realm, for GSSAPI and Kerberos"`
	AnonGroups        []string `grecs:"anon-group" arg:"name" doc:"Put anonymous users in these groups"`
}

// An Alias is one alias statement.
type Alias struct {
	Name    string   `grecs:",arg"`
	Command []string `grecs:",arg,variadic,required" arg:"word"`
}
