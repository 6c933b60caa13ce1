"""An SMTP server on loopback. Prints its port, then a line of JSON for each message that it accepts.

Mail to nobody@ and full@ is refused for good, and mail to busy@ the first time only. The first message to cut@ loses
its connection midway, and every one to lost@ after its final dot. One to mute@ gets no answer, and one to spam@ is
refused at its end. The arguments are a scheme, the most bytes in a message, the most recipients, and the reply to one
more. With TLS it insists on a password. The sender stranger@ is refused, but only once a recipient is named.
"""

import asyncio
import base64
import email
import email.policy
import json
import logging
import ssl
import sys
import warnings
from email.message import EmailMessage
from typing import AnyStr

from aiosmtpd.smtp import SMTP, AuthResult, Envelope, LoginPassword, Session

SCHEME = sys.argv[1]
MOST_BYTES, MOST_RECIPIENTS, TOO_MANY = map(int, sys.argv[2:])


def cut_off(server: SMTP) -> None:
    assert isinstance(server.transport, asyncio.WriteTransport)
    server.transport.abort()


class Handler:
    def __init__(self) -> None:
        self.busy = True
        self.cuts = True

    async def handle_RCPT(
        self, _server: SMTP, _session: Session, envelope: Envelope, address: str, _options: list[str]
    ) -> str:
        if len(envelope.rcpt_tos) == MOST_RECIPIENTS:
            return f"{TOO_MANY} Too many recipients"
        if envelope.mail_from == "stranger@example.com":
            return "550 5.1.0 Sender address rejected"
        if address.startswith("full@"):
            return "552 Mailbox full"
        if address.startswith("nobody@"):
            return "550 No such user"
        if address.startswith("busy@") and self.busy:
            self.busy = False
            return "451 Try later"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server: SMTP, session: Session, envelope: Envelope) -> str:
        user = envelope.rcpt_tos[0].split("@")[0]
        if user == "spam":
            return "554 Not wanted"
        if user == "lost":
            cut_off(server)
        if user in ("lost", "mute"):
            await asyncio.Event().wait()
        assert isinstance(envelope.content, bytes)
        message = email.message_from_string(envelope.content.decode(), policy=email.policy.default)
        assert isinstance(message, EmailMessage)
        (attachment,) = message.iter_attachments()
        content = attachment.get_payload(decode=True)
        assert isinstance(content, bytes)
        facts = {
            "to": envelope.rcpt_tos,
            "greeting": session.host_name,
            "options": envelope.mail_options,
            "bytes": len(envelope.content),
            "listed": [address.addr_spec for address in message["to"].addresses],
            "has_id_and_date": bool(message["message-id"] and message["date"].datetime),
            "subject": message["subject"],
            "name": attachment.get_filename(),
            "type": attachment.get_content_type(),
            "content": base64.b64encode(content).decode(),
        }
        print(json.dumps(facts), flush=True)
        return "250 OK"


def authenticate(_server: SMTP, _session: Session, _envelope: Envelope, _mechanism: str, given: object) -> AuthResult:
    return AuthResult(success=given == LoginPassword(b"greenbar", b"s@cret"), handled=False)


class Server(SMTP):
    async def push(self, status: AnyStr) -> None:
        await super().push(status)
        handler, envelope = self.event_handler, self.envelope
        if str(status).startswith("354") and envelope and envelope.rcpt_tos[0].startswith("cut@") and handler.cuts:
            handler.cuts = False
            await self._reader.readline()
            cut_off(self)


def session(handler: Handler, tls: ssl.SSLContext | None) -> SMTP:
    starts_tls = SCHEME == "smtp+starttls"
    return Server(
        handler,
        hostname="localhost",
        data_size_limit=MOST_BYTES,
        enable_SMTPUTF8=tls is not None,
        tls_context=tls if starts_tls else None,
        require_starttls=starts_tls,
        auth_required=tls is not None,
        # It does not notice TLS that it did not start itself.
        auth_require_tls=SCHEME != "smtps",
        authenticator=authenticate,
    )


async def main() -> None:
    handler, tls = Handler(), None
    if SCHEME != "smtp":
        tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        tls.load_cert_chain("localhost.crt", "localhost.key")
    server = await asyncio.get_running_loop().create_server(
        lambda: session(handler, tls), "127.0.0.1", 0, ssl=tls if SCHEME == "smtps" else None
    )
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


# A client that distrusts the certificate is expected, and needs no traceback.
logging.disable()
warnings.simplefilter("ignore")
asyncio.run(main())
