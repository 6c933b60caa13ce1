"""An SMTP server on loopback. Prints its port, then a line of JSON for each message that it accepts.

Mail to nobody@ is refused for good, and mail to busy@ the first time only.
"""

import asyncio
import base64
import email
import email.policy
import json
from email.message import EmailMessage

from aiosmtpd.smtp import SMTP, Envelope, Session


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


async def main() -> None:
    handler = Handler()
    server = await asyncio.get_running_loop().create_server(lambda: SMTP(handler, hostname="localhost"), "127.0.0.1", 0)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


asyncio.run(main())
