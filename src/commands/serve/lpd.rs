//! `--lpd`: taking jobs from remote output queues.

use clap::Args;
use greenbar_spooler::{LpdSettings, Network, Spooler};
use tokio::net::TcpListener;

use crate::failure::Failure;

#[derive(Args, Debug)]
#[command(next_help_heading = "LPD receiver")]
#[group(id = "lpd_receiver")]
pub(super) struct Arguments {
    /// Take LPD jobs at this host and port; an IBM i sends only to port 515
    #[arg(long, value_name = "ADDRESS", env = "GREENBAR_LPD")]
    lpd: Option<String>,
    /// The addresses and networks that may send, such as 10.1.0.0/16 [default: this machine alone]
    #[arg(long, value_name = "NETWORK,...", env = "GREENBAR_LPD_ALLOW", value_delimiter = ',', requires = "lpd")]
    lpd_allow: Vec<Network>,
    /// OVRPRTF parameters for every job that arrives
    #[arg(long, value_name = "CL", env = "GREENBAR_LPD_ATTRS", requires = "lpd")]
    lpd_attrs: Option<String>,
    /// The encoding of text and SCS that arrive, as a name or a CCSID [default: recognised]
    #[arg(long, value_name = "ENCODING", env = "GREENBAR_LPD_ENCODING", requires = "lpd")]
    lpd_encoding: Option<String>,
}

impl Arguments {
    /// Starts the receiver if it is wanted, and gives the line that says where it is.
    pub(super) async fn start(&self, spooler: &Spooler) -> Result<String, Failure> {
        let Some(wanted) = &self.lpd else { return Ok(String::new()) };
        let failed = |error| Failure::Refused(format!("cannot listen for LPD on {wanted}: {error}"));
        let listener = TcpListener::bind(wanted).await.map_err(failed)?;
        let address = listener.local_addr().map_err(failed)?;
        let mut settings = LpdSettings::default();
        settings.senders.clone_from(&self.lpd_allow);
        settings.attrs = self.lpd_attrs.clone();
        settings.encoding = self.lpd_encoding.clone();
        spooler.receive_lpd(listener, settings)?;
        Ok(format!("LPD jobs are taken at {address}\n"))
    }
}
