package keywords

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/netip"
	"net/url"
	"reflect"
	"strconv"
	"time"

	"github.com/grecs-go/grecs/internal/model/ast"
	"github.com/grecs-go/grecs/internal/model/code"
	"github.com/grecs-go/grecs/internal/model/report"
	"github.com/grecs-go/grecs/internal/model/scalar"
	"github.com/grecs-go/grecs/internal/model/schema"
	"github.com/grecs-go/grecs/tree"
)

// stdlibKind returns the kind of a type that has a spelling of its own here.
func stdlibKind(t reflect.Type) (schema.Kind, bool) {
	switch t {
	case reflect.TypeFor[time.Duration]():
		return schema.Duration, true
	case reflect.TypeFor[netip.Addr]():
		return schema.Addr, true
	case reflect.TypeFor[netip.Prefix]():
		return schema.Prefix, true
	case reflect.TypeFor[SockAddr]():
		return schema.SockAddr, true
	case reflect.TypeFor[net.HardwareAddr]():
		return schema.HardwareAddr, true
	case reflect.TypeFor[net.IPMask]():
		return schema.Mask, true
	case reflect.TypeFor[url.URL]():
		return schema.URL, true
	case reflect.TypeFor[tree.Value]():
		return schema.Value, true
	case reflect.TypeFor[fs.FileMode]():
		return schema.Mode, true
	}
	return 0, false
}

func parseURL(text string) (url.URL, error) {
	parsed, err := url.Parse(text)
	if err != nil {
		return url.URL{}, fmt.Errorf("is not valid: %w", errors.Unwrap(err))
	}
	return *parsed, nil
}

func parseHardwareAddr(text string) (net.HardwareAddr, error) {
	addr, err := net.ParseMAC(text)
	if err != nil {
		return nil, errors.New("is not a hardware address such as 00:1a:2b:3c:4d:5e")
	}
	return addr, nil
}

// parseMask reads a mask written as an address, or in hexadecimal as package net prints it.
func parseMask(text string) (net.IPMask, error) {
	if addr, err := netip.ParseAddr(text); err == nil {
		return addr.AsSlice(), nil
	}
	if mask, err := hex.DecodeString(text); err == nil && (len(mask) == net.IPv4len || len(mask) == net.IPv6len) {
		return mask, nil
	}
	return nil, errors.New("is not a mask such as 255.255.255.0")
}

func maskText(mask []byte) string {
	if addr, ok := netip.AddrFromSlice(mask); ok {
		return addr.String()
	}
	return hex.EncodeToString(mask)
}

// specialBits pairs the bits of chmod's first digit with those that Go has for them.
var specialBits = [...][2]fs.FileMode{{0o4000, fs.ModeSetuid}, {0o2000, fs.ModeSetgid}, {0o1000, fs.ModeSticky}}

func parseMode(v ast.Value) (fs.FileMode, error) {
	n, err := scalar.Uint(v, 32)
	if v.Spelling().Strtol && err == nil { // Mailutils reads a mode in octal, with or without a leading 0
		if n, err = strconv.ParseUint(v.Text(), 8, 32); err != nil {
			err = errors.New("is not an octal number")
		}
	}
	mode := fs.FileMode(n)
	for _, bits := range specialBits {
		if mode&bits[0] != 0 {
			mode = mode&^bits[0] | bits[1]
		}
	}
	return mode, err
}

// checkOctal warns about a mode that looks like chmod's, but is read as a decimal number.
func (d *decoder) checkOctal(v ast.Value, n *ast.Node) {
	text := v.Text()
	meant, err := strconv.ParseUint(text, 8, 12)
	if err != nil || meant < 8 || v.Spelling().Strtol || (text[0] == '0') != v.Spelling().StrictTypes {
		return
	}
	hint := "write 0" + text
	if v.Spelling().StrictTypes {
		hint = fmt.Sprintf("this syntax has no octal numbers: write %d", meant)
	}
	mode, _ := parseMode(v) // it has been read once
	d.log.Warnf(v.Span(), code.BadValue, hint,
		"%s: %s is a decimal number, so it gives the mode %s", report.Truncate(n.Keyword()), describe(v), modeText(mode))
}

func modeText(mode fs.FileMode) string {
	for _, bits := range specialBits {
		if mode&bits[1] != 0 {
			mode = mode&^bits[1] | bits[0]
		}
	}
	return fmt.Sprintf("0%03o", uint32(mode))
}
