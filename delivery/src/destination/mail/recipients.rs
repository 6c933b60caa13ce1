//! Who a document is mailed to. An address may come from a sender's data, so each is checked against the allowed
//! domains.

use lettre::Address;

use crate::failure::{DeliveryFailure, quoted};
use crate::limits::MAIL_RECIPIENTS;
use crate::template::{DocumentLabels, TextTemplate};

pub(super) struct Recipients {
    addresses: TextTemplate,
    /// In lower case. Empty only when the administrator wrote out every address.
    domains: Vec<String>,
}

impl Recipients {
    pub fn new(addresses: &str, domains: &[String]) -> Result<Self, String> {
        let domains: Vec<String> = domains.iter().map(|domain| domain.trim_start_matches('@').to_lowercase()).collect();
        if let Some(domain) = domains.iter().find(|domain| Address::new("postmaster", domain).is_err()) {
            return Err(format!("`domains` has \"{domain}\", which is not a domain; name each one in full"));
        }
        let recipients = Self { addresses: TextTemplate::parse("destination", addresses)?, domains };
        if recipients.addresses.is_fixed() {
            recipients.check(addresses)?;
        } else if recipients.domains.is_empty() {
            return Err("a writer that takes addresses from spooled files needs `domains`, the ones it may mail".into());
        }
        Ok(recipients)
    }

    pub fn come_from_fields(&self) -> bool {
        self.addresses.fields().next().is_some()
    }

    pub fn of(&self, labels: &DocumentLabels) -> Result<Vec<Address>, DeliveryFailure> {
        // A document with several people's pages must not go to whichever of them comes first.
        if let Some(field) = self.addresses.fields().find(|field| labels.varied.contains(*field)) {
            return Err(DeliveryFailure::BadDocument(format!(
                "the field {field} has several values in one document; split the file with the writer's `split_by`"
            )));
        }
        self.check(&self.addresses.fill(labels)?).map_err(DeliveryFailure::BadDocument)
    }

    fn check(&self, list: &str) -> Result<Vec<Address>, String> {
        let written = list.split([',', ';']).map(str::trim).filter(|address| !address.is_empty());
        let addresses: Vec<Address> = written.map(|address| self.check_one(address)).collect::<Result<_, _>>()?;
        match addresses.len() {
            0 => Err("there is no mail address to send to".into()),
            1..=MAIL_RECIPIENTS => Ok(addresses),
            _ => Err(format!("there are more addresses than the limit of {MAIL_RECIPIENTS} for one message")),
        }
    }

    fn check_one(&self, written: &str) -> Result<Address, String> {
        // Some relays read these characters in the user's name as a route to another domain.
        let is_direct = |address: &Address| !address.user().contains(['%', '!', '@', '"']);
        let address = (written.parse().ok().filter(is_direct))
            .ok_or_else(|| format!("\"{}\" is not a plain mail address", quoted(written)))?;
        if self.domains.is_empty() || self.domains.contains(&address.domain().to_lowercase()) {
            Ok(address)
        } else {
            Err(format!("{address} is not in one of the writer's domains"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mailed(value: &str) -> Result<Vec<String>, DeliveryFailure> {
        let labels = DocumentLabels { user_defined_data: value.into(), ..DocumentLabels::default() };
        let recipients = Recipients::new("{user_defined_data}", &["Example.com".into()]).unwrap();
        Ok(recipients.of(&labels)?.iter().map(Address::to_string).collect())
    }

    #[test]
    fn a_value_may_list_several_addresses() {
        assert_eq!(mailed(" a@example.com; b@EXAMPLE.COM, ").unwrap(), ["a@example.com", "b@EXAMPLE.COM"]);
    }

    #[test]
    fn nothing_goes_outside_the_domains() {
        for value in [
            "",
            "a@example.org",
            "a@example.com, b@example.org",
            "a@example.com.example.org",
            "a@notexample.com",
            "a%example.org@example.com",
            "example.org!a@example.com",
            "\"a@example.org\"@example.com",
            "a@example.com\r\nRCPT TO:<b@example.org>",
        ] {
            assert!(matches!(mailed(value), Err(DeliveryFailure::BadDocument(_))), "{value:?}");
        }
    }

    #[test]
    fn addresses_from_data_need_domains_and_fixed_ones_obey_them() {
        assert!(Recipients::new("{EMAIL}", &[]).err().unwrap().contains("`domains`"));
        assert!(Recipients::new("a@example.org", &["example.com".into()]).is_err());
        assert!(Recipients::new("a@example.org", &[]).is_ok());
    }
}
