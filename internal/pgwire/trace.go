package pgwire

import (
	"cmp"
	"strconv"
)

var backendMessageNames = map[byte]string{
	'1': "ParseComplete", '2': "BindComplete", '3': "CloseComplete", 'A': "NotificationResponse", 'C': "CommandComplete",
	'D': "DataRow", 'E': "ErrorResponse", 'G': "CopyInResponse", 'H': "CopyOutResponse", 'I': "EmptyQueryResponse",
	'N': "NoticeResponse", 'S': "ParameterStatus", 'T': "RowDescription", 'Z': "ReadyForQuery",
	'c': "CopyDone", 'd': "CopyData", 'n': "NoData", 's': "PortalSuspended", 't': "ParameterDescription",
}

// traceReceived logs a message under 'trace on rpc', and arranges for those that answer it to be logged too.
func (c *client) traceReceived(kind byte, bytes int) {
	connection := c.session.Admin()
	if c.out.Sent = nil; !connection.TracesMessages() {
		return
	}
	connection.TraceMessage("received", cmp.Or(frontendMessages[kind].name, strconv.Itoa(int(kind))), bytes)
	c.out.Sent = func(kind byte, bytes int) {
		connection.TraceMessage("sent", cmp.Or(backendMessageNames[kind], strconv.Itoa(int(kind))), bytes)
	}
}
