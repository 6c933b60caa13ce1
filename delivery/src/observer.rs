//! How a caller follows a delivery.

use crate::failure::DeliveryFailure;

/// Is told how one delivery goes.
pub trait DeliveryObserver: Sync {
    /// From now on the document may print. Nothing is sent if this fails.
    fn about_to_commit(&self) -> impl Future<Output = Result<(), DeliveryFailure>> + Send;

    /// The destination needs this much memory, until it drops what this gives.
    fn grant_memory(&self, bytes: u64) -> impl Future<Output = Result<Box<dyn Send>, DeliveryFailure>> + Send;

    /// The printer's connection has taken all of this page.
    fn page_sent(&self, page: u64);

    /// The printer has stopped taking data, or has begun again.
    fn stalled(&self, stalled: bool);

    /// The destination took the document, but will not print it quite as asked.
    fn remark(&self, remark: String);
}
