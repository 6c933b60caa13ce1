//! Whom to trust: the system's authorities, or one certificate, named by its fingerprint. Most printers sign their own.

use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::crypto::{CryptoProvider, WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::{ClientConfig, DigitallySignedStruct, Error, SignatureScheme};
use sha2::{Digest, Sha256};

#[derive(Debug)]
struct PinnedCertificate {
    /// The certificate's SHA-256 digest, in lower-case hexadecimal.
    fingerprint: String,
    algorithms: WebPkiSupportedAlgorithms,
}

#[expect(deprecated, reason = "ring lacks post-quantum key exchange, and is the provider that the database uses")]
fn provider() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// Settings that accept the certificates that the system's authorities vouch for.
pub(super) fn trusting_the_system() -> Result<ClientConfig, String> {
    let verifier = rustls_platform_verifier::Verifier::new(Arc::new(provider()));
    with_verifier(verifier.map_err(|error| format!("cannot set up TLS: {error}"))?)
}

/// Settings that accept only the certificate with this SHA-256 fingerprint, written with or without colons.
pub(super) fn pinned(fingerprint: &str) -> Result<ClientConfig, String> {
    let fingerprint = fingerprint.replace([':', ' '], "").to_ascii_lowercase();
    if fingerprint.len() != 64 || !fingerprint.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return Err("`fingerprint` is the certificate's SHA-256 digest: 64 hexadecimal digits".into());
    }
    with_verifier(PinnedCertificate { fingerprint, algorithms: provider().signature_verification_algorithms })
}

fn with_verifier(verifier: impl ServerCertVerifier + 'static) -> Result<ClientConfig, String> {
    let settings = ClientConfig::builder_with_provider(Arc::new(provider())).with_safe_default_protocol_versions();
    let settings = settings.map_err(|error| format!("cannot set up TLS: {error}"))?;
    Ok(settings.dangerous().with_custom_certificate_verifier(Arc::new(verifier)).with_no_client_auth())
}

impl ServerCertVerifier for PinnedCertificate {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        _intermediates: &[CertificateDer<'_>],
        _name: &ServerName<'_>,
        _ocsp_response: &[u8],
        _now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let shown: String = Sha256::digest(certificate).iter().map(|byte| format!("{byte:02x}")).collect();
        if shown == self.fingerprint {
            Ok(ServerCertVerified::assertion())
        } else {
            Err(Error::General(format!("its certificate has the fingerprint {shown}, not the writer's")))
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls12_signature(message, certificate, signature, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls13_signature(message, certificate, signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
