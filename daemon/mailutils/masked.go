package mailutils

import (
	"fmt"
	"log/slog"

	"github.com/grecs-go/grecs/internal/model/report"
)

// printableAccounts has the fields of Accounts, and not its methods.
type printableAccounts Accounts

func (a Accounts) masked() printableAccounts {
	for _, secret := range []*string{&a.SQL.Passwd, &a.LDAP.Passwd, &a.LDAP.URL} {
		if *secret != "" {
			*secret = report.Mask
		}
	}
	return printableAccounts(a)
}

// Format prints the accounts without their passwords. Take care with the fields SQL and LDAP: their
// types can have no methods, so each shows its password if it is printed by itself.
func (a Accounts) Format(f fmt.State, verb rune) {
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), a.masked())
}

// LogValue is the same for package slog. A struct that embeds Accounts gets this method too, and is logged
// as its accounts alone unless it has one of its own.
func (a Accounts) LogValue() slog.Value { return slog.AnyValue(a.masked()) }

// Format does nothing. It keeps a struct that embeds both Common and Accounts from getting the Format of
// Accounts, so that package fmt prints all its fields.
func (Common) Format() {}
