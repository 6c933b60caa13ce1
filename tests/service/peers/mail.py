"""An SMTP server on loopback. Prints its port, then a line of JSON for each message that it accepts.

Mail to nobody@ is refused for good, and mail to busy@ the first time only. With a certificate in the current
folder, it insists on STARTTLS and a password.
"""

import asyncio
import base64
import email
import email.policy
import json
import logging
import ssl
from email.message import EmailMessage
from pathlib import Path

from aiosmtpd.smtp import SMTP, AuthResult, Envelope, LoginPassword, Session


class Handler:
    def __init__(self) -> None:
        self.busy = True

    async def handle_RCPT(
        self, _server: SMTP, _session: Session, envelope: Envelope, address: str, _options: list[str]
    ) -> str:
        if address.startswith("nobody@"):
            return "550 No such user"
        if address.startswith("busy@") and self.busy:
            self.busy = False
            return "451 Try later"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server: SMTP, _session: Session, envelope: Envelope) -> str:
        assert isinstance(envelope.content, bytes)
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        assert isinstance(message, EmailMessage)
        (attachment,) = message.iter_attachments()
        content = attachment.get_payload(decode=True)
        assert isinstance(content, bytes)
        facts = {
            "to": envelope.rcpt_tos,
            "subject": message["subject"],
            "name": attachment.get_filename(),
            "type": attachment.get_content_type(),
            "content": base64.b64encode(content).decode(),
        }
        print(json.dumps(facts), flush=True)
        return "250 OK"


def authenticate(_server: SMTP, _session: Session, _envelope: Envelope, _mechanism: str, given: object) -> AuthResult:
    return AuthResult(success=given == LoginPassword(b"greenbar", b"s@cret"), handled=False)


def session(handler: Handler) -> SMTP:
    if not Path("localhost.crt").exists():
        return SMTP(handler, hostname="localhost")
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    tls.load_cert_chain("localhost.crt", "localhost.key")
    return SMTP(
        handler,
        hostname="localhost",
        tls_context=tls,
        require_starttls=True,
        auth_required=True,
        authenticator=authenticate,
    )


async def main() -> None:
    handler = Handler()
    server = await asyncio.get_running_loop().create_server(lambda: session(handler), "127.0.0.1", 0)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


# A client that distrusts the certificate is expected, and needs no traceback.
logging.disable()
asyncio.run(main())
