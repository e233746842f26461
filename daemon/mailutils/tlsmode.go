package mailutils

import "fmt"

// This file decides what a server offers of TLS, from the text of the file alone.
//
// Both the tls-mode and the certificate may be global, or may be in the server's block. The server's own
// wins. In the table, the first row that matches decides, and a dash means that the row is not for that release:
//
//	tls-mode            certificate     3.15            3.19
//	------------------  --------------  --------------  -------------------------------------
//	global or none      global or own   -               connection, if the port is the tlsPort
//	none                own             ondemand        ondemand
//	none                global          no TLS          ondemand
//	none                none            no TLS          no TLS
//	global or own       global or own   that mode       that mode
//	own, and is "no"    none            no TLS          no TLS
//	own                 none            does not start  does not start
//	global, and is "no" none            does not start  no TLS
//	global              none            does not start  no TLS, although the file asks for it
//
// Two things can then overrule the table. A server's tls block that has no certificate hides the
// global one; see the end of chooseTLS. And an earlier server can turn TLS off; see switchOff.

// A tlsProblem is a way in which a server's TLS differs from what the file seems to say.
type tlsProblem uint8

const (
	asWritten          tlsProblem = iota // there is no problem
	missingCertificate                   // a mode has no certificate, so the program does not start
	hiddenCertificate                    // a server's tls block hides the global one, so the program does not start
	inTheClear                           // a mode asks for TLS and has no certificate, so there is no TLS
	idleCertificate                      // there is a certificate, and no mode that offers it
	switchedOff                          // a server has its own certificate, but an earlier one has turned TLS off
	overruled                            // the port means TLS, although the global mode is no
)

// stops reports whether the listener keeps the whole program from starting.
func (l Listener) stops() bool {
	return l.problem == missingCertificate || l.problem == hiddenCertificate
}

// canonicalMode returns the mode that a value of tls-mode stands for: no, ondemand, required or connection.
func canonicalMode(written string) string {
	switch written {
	case "ondemand", "stls":
		return "ondemand"
	case "required":
		return "required"
	case "connection", "yes", "true", "on", "1":
		return "connection"
	default:
		return "no"
	}
}

// chooseTLS fills in the fields of l that are about TLS, from the global statements and the server's own.
// The reason that it leaves in l.why completes a sentence such as "TLS: connection, because ...".
func (r programRelease) chooseTLS(l *Listener, global, own Encryption) {
	l.TLS = global.TLS
	hasOwnCertificate := own.TLS.SSLCertificateFile != ""
	if hasOwnCertificate {
		l.TLS = own.TLS
	}
	hasCertificate := l.TLS.SSLCertificateFile != ""

	mode := global.TLSMode
	l.ownMode = own.TLSMode != ""
	if l.ownMode {
		mode = own.TLSMode
	}
	isTLSPort := r.usesPortForTLS && r.offersTLS() && l.socket.port == r.tlsPort

	l.TLSMode = "no"
	switch {
	case isTLSPort && !l.ownMode && hasCertificate:
		l.followPort(mode)
	case mode == "" && hasOwnCertificate:
		l.offerOnDemand()
	case mode == "" && hasCertificate:
		l.useGlobalCertificateWithoutMode()
	case mode == "":
		l.why = "there is no certificate"
	case hasCertificate:
		l.followMode(mode)
	default:
		l.doWithoutCertificate(mode)
	}

	// A server's block that names only a key or priorities is ignored above, but the real server uses it.
	if own.TLS.lacksCertificate() && l.checksOwnBlock(global.TLSMode) {
		l.why = "a server's tls block has no certificate, and hides the global one"
		l.problem = hiddenCertificate
	}
}

// followPort starts TLS at once, whatever the global mode is. globalMode is "" if there is none.
func (l *Listener) followPort(globalMode string) {
	l.TLSMode = "connection"
	l.why = fmt.Sprintf("port %d means that, unless the server has its own tls-mode", l.socket.port)
	if globalMode != "" && canonicalMode(globalMode) == "no" {
		l.problem = overruled
	}
}

// offerOnDemand is the default for a server that has a certificate.
func (l *Listener) offerOnDemand() {
	l.TLSMode = "ondemand"
	l.why = "there is a certificate, and no tls-mode"
}

// useGlobalCertificateWithoutMode decides for a server that has no mode, and only the global certificate.
func (l *Listener) useGlobalCertificateWithoutMode() {
	if l.release.defaultsToTLS {
		l.offerOnDemand()
		return
	}
	l.why = "Mailutils " + l.release.version + " offers the global certificate only with a tls-mode"
	l.problem = idleCertificate
}

// followMode does what the written mode says.
func (l *Listener) followMode(mode string) {
	l.TLSMode = canonicalMode(mode)
	l.why = "of 'tls-mode " + mode + "'"
}

// doWithoutCertificate decides for a server that has the written mode, and no certificate.
// Its cases are the last four rows of the table.
func (l *Listener) doWithoutCertificate(mode string) {
	const reason = "there is a tls-mode, but no certificate"
	isNo := canonicalMode(mode) == "no"

	switch {
	case l.ownMode && isNo:
		l.followMode(mode)
	case l.ownMode, !l.release.skipsGlobalTLS:
		l.why = reason
		l.problem = missingCertificate
	case isNo:
		l.followMode(mode)
	default:
		l.why = reason
		l.problem = inTheClear
	}
}

// lacksCertificate reports whether t names a key, authorities or priorities, but no certificate.
func (t TLS) lacksCertificate() bool {
	return t.SSLCertificateFile == "" && t.SSLKeyFile+t.SSLCAFile+t.SSLPriorities != ""
}

// checksOwnBlock reports whether the program examines the server's own tls block as it starts,
// and so refuses to start if that block is unusable. globalMode is the global tls-mode, or "".
func (l Listener) checksOwnBlock(globalMode string) bool {
	if l.TLSMode != "no" {
		return true
	}

	// If it is not the server's own tls-mode that has turned TLS off, the block is examined all the same.
	isOffByGlobalMode := !l.ownMode && globalMode != "" && l.TLS.SSLCertificateFile != ""
	isOffByEarlierServer := l.problem == switchedOff
	return isOffByGlobalMode || isOffByEarlierServer
}

// switchOff takes TLS away from a server, because of an earlier server that has no certificate.
func (l *Listener) switchOff() {
	if l.TLSMode == "no" || l.stops() {
		return
	}
	l.TLSMode = "no"
	l.why = "an earlier server has no certificate"
	l.problem = switchedOff
}
