//! Telling a server's refusal of the writer from its refusal of one recipient or one message.
//!
//! Many servers put off their verdict on the client and the sender until a recipient is named, and some until the
//! message has come. Every later file would get the same verdict, so it must not be blamed on this one.

/// Replies that are about the connection: the host takes no mail, or wants a sign-in or encryption first.
const ABOUT_THE_CONNECTION: [u16; 5] = [521, 530, 534, 535, 538];

/// The reply to commands out of order, which servers also give to a client that has not signed in.
const BAD_SEQUENCE: u16 = 503;

/// Words that blame the writer whatever status code comes with them.
const PLAIN_WORDS: [&str; 9] = [
    "sender address",
    "sender verif",
    "sender rejected",
    "from address",
    "client host",
    "helo command",
    "relay access",
    "relaying denied",
    "authentication required",
];

/// Words that blame a recipient, although they may stand beside words such as "relay" or "sender".
const RECIPIENT_WORDS: [&str; 10] = [
    "user unknown",
    "unknown user",
    "no such user",
    "recipient table",
    "recipient not found",
    "recipient has",
    "mailbox full",
    "mailbox unavailable",
    "over quota",
    "to sender",
];

/// Words that blame the writer in a reply to a recipient. In a reply to a message they may be about its content.
const LIKELY_WORDS: [&str; 19] = [
    "sender",
    "mail from",
    "relay",
    "rcpthosts",
    "authenticat",
    " auth ",
    "log in",
    "login",
    "starttls",
    "encryption",
    " helo",
    " ehlo",
    " spf",
    "reverse dns",
    "your ip",
    "blocked using",
    "blacklist",
    "black list",
    "blocklist",
];

/// What the server was asked to take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Offered {
    Recipient,
    Message,
}

/// Whether a permanent refusal is about the sender, relaying, signing in or this machine.
pub(super) fn is_about_the_writer(offered: Offered, code: u16, text: &str) -> bool {
    let status = text.split_whitespace().next().and_then(enhanced_status);
    // Replies repeat addresses, hosts and links, and one such as relay.example.com must not count as a word.
    let is_address = |word: &&str| word.contains('@') || word.trim_end_matches('.').contains('.');
    let words: Vec<&str> = text.split_whitespace().filter(|word| !is_address(word)).collect();
    let words = format!(" {} ", words.join(" ").to_lowercase());
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| words.contains(phrase));
    if ABOUT_THE_CONNECTION.contains(&code) || says(&PLAIN_WORDS) {
        return true;
    }
    match status {
        // The sender's address.
        Some((1, 7 | 8)) => true,
        // Signing in and encryption; SPF, reverse DNS and the sender's domain.
        Some((7, 8..=11 | 14 | 23..=27)) => true,
        // Microsoft's, for relaying, signing in, sending as another, and a banned address.
        Some((7, 54 | 57 | 60 | 64 | 606..=649) | (2, 252)) => true,
        // The recipient's address or mailbox, or Microsoft's codes for a recipient who takes mail only from some.
        Some((1, 1..=6 | 10) | (2, _) | (7, 12 | 13 | 124 | 133..=136)) => false,
        _ => offered == Offered::Recipient && !says(&RECIPIENT_WORDS) && (code == BAD_SEQUENCE || says(&LIKELY_WORDS)),
    }
}

/// The subject and the detail of a status code of RFC 3463, such as `5.1.8`.
fn enhanced_status(word: &str) -> Option<(u16, u16)> {
    let (subject, detail) = word.strip_prefix("5.")?.split_once('.')?;
    Some((subject.parse().ok()?, detail.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blames_the_writer(offered: Offered, reply: &str) -> bool {
        is_about_the_writer(offered, reply[..3].parse().unwrap(), &reply[4..])
    }

    #[test]
    fn a_reply_to_a_recipient_may_be_about_the_writer() {
        for reply in [
            "550 5.1.0 Sender address rejected",
            "550 5.1.1 <print@example.com>: Sender address rejected: User unknown in local recipient table",
            "553 5.1.8 Domain does not exist",
            "550 Sender verify failed",
            "553 5.7.1 Sender is not owned by this user",
            "554 5.7.1 <ana@example.org>: Recipient address rejected: Relay access denied",
            "550 relay not permitted",
            "550 5.7.54 SMTP; Unable to take this domain",
            "553 sorry, that domain isn't in my list of allowed rcpthosts",
            "554 5.7.1 Service unavailable; Client host [192.0.2.1] blocked using a list",
            "504 5.5.2 <box>: Helo command rejected: need fully-qualified hostname",
            "550 5.7.23 Not permitted by the domain's policy",
            "550 SMTP AUTH is needed on this port",
            "550 5.7.0 Please authenticate first",
            "503 Not yet",
            "530 No",
            "535 No",
        ] {
            assert!(blames_the_writer(Offered::Recipient, reply), "{reply}");
        }
    }

    #[test]
    fn a_reply_about_the_recipient_is_not() {
        for reply in [
            "550 No such user",
            "550 5.1.0 Address rejected",
            "550 5.1.1 <ana@example.com>: Recipient address rejected: User unknown in relay recipient table",
            "550 User unknown in relay recipient table",
            "550 <relay@sender.example> is not here",
            "552 5.2.2 Full; the sender may try later",
            "554 5.7.1 <ana@example.com>: Recipient address rejected: Access denied",
            "550 5.7.133 Sender not authenticated for this group",
            "550 Domain relayfoods.example does not exist",
            "550 5.7.1 Recipient has blocked this sender",
            "550 5.1.0 <ana@example.com> Recipient not found, returning to sender",
            "550 Not here; see https://help.example/login",
            "501 5.1.3 Bad recipient address syntax",
        ] {
            assert!(!blames_the_writer(Offered::Recipient, reply), "{reply}");
        }
    }

    #[test]
    fn a_reply_to_a_message_must_be_plain_to_blame_the_writer() {
        assert!(blames_the_writer(Offered::Message, "550 5.7.60 May not send as this sender"));
        assert!(blames_the_writer(Offered::Message, "550 The From address is not yours"));
        assert!(!blames_the_writer(Offered::Message, "554 5.7.1 A link in the text is on a blocklist"));
    }
}
