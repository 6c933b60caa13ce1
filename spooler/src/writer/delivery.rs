//! Making one document of a spooled file and handing it to the destination.

use std::sync::Arc;
use std::thread;

use greenbar_dds::Attributes;
use greenbar_delivery::{DeliveryFailure, DocumentLabels, DocumentSender, OutgoingDocument, document_channel};
use greenbar_page::{Duplex, Page, Setup};
use greenbar_render::{Format, RenderOptions};
use tokio::sync::oneshot;
use tokio::task::spawn_blocking;
use tokio_util::sync::CancellationToken;

use super::definition::WriterDevice;
use super::document::{DocumentSource, RenderRequest, RenderedDocument, delivery_failure};
use super::lease::Lease;
use super::monitor::DeliveryMonitor;
use super::outcome::{DeliveryOutcome, DeliveryReport};
use super::parts::{SplitFile, SplitPart, SplitProgress};
use super::row::copy_number;
use super::separator::separators;
use super::signals::WriterSignals;
use super::task::DeliveryTask;
use crate::work::WorkOwner;
use crate::{DataStream, Error, Result, SpooledFileContent, Work, WorkLength};

struct Delivery<'a> {
    device: &'a WriterDevice,
    task: &'a DeliveryTask,
    monitor: &'a DeliveryMonitor<'a>,
    lease: &'a Lease,
    abandoned: CancellationToken,
    split: Option<(SplitProgress, usize)>,
}

/// Sends the task's document, unless someone stops it. `split_file` keeps the file's parts for its next task.
pub(super) async fn deliver(
    lease: &Lease,
    device: &WriterDevice,
    task: &DeliveryTask,
    split_file: &mut Option<Arc<SplitFile>>,
    signals: WriterSignals,
) -> DeliveryReport {
    let monitor = DeliveryMonitor::new(lease, task);
    let abandoned = CancellationToken::new();
    // Reading runs on blocking threads, which cannot be dropped. This guard tells them to stop when the delivery ends.
    let _stops_reading = abandoned.clone().drop_guard();
    let mut delivery = Delivery { device, task, monitor: &monitor, lease, abandoned, split: None };
    let can_stop_midway = device.takes_pages() && task.file.data_stream == DataStream::Pages;
    let outcome = tokio::select! {
        biased;
        outcome = lease.guard(delivery.send(split_file)) => outcome.unwrap_or_else(|failure| monitor.failed(failure)),
        () = monitor.watch_for_stop(signals) => monitor.stopped(can_stop_midway),
    };
    let was_committed = monitor.is_committed();
    let pages_sent = monitor.pages_sent();
    DeliveryReport { outcome, was_committed, pages_sent, part: monitor.part(), split: delivery.split }
}

impl Delivery<'_> {
    async fn send(&mut self, split_file: &mut Option<Arc<SplitFile>>) -> Result<DeliveryOutcome, DeliveryFailure> {
        let task = self.task;
        match task.file.data_stream {
            DataStream::Pcl => return self.send_as_it_came(Format::Pcl).await,
            DataStream::Pdf => return self.send_as_it_came(Format::Pdf).await,
            DataStream::Pages => {}
        }
        let first = task.first_page();
        let last = task.last_page();
        if first > last && last > 0 && !task.is_continuation() {
            return Err(DeliveryFailure::BadDocument(format!(
                "it is to start at page {first}, but ends with page {last}"
            )));
        }
        let part = match &task.progress {
            _ if first > last => {
                self.read(|source| source.content.check_end(&source.work)).await?;
                None
            }
            Some(progress) => self.next_part(progress.clone(), split_file).await?,
            None => Some(SplitPart::whole(first..=last)),
        };
        let Some(part) = part.map(Arc::new) else { return Ok(DeliveryOutcome::NothingLeft) };

        let mut labels = self.labels(part.first_page());
        let labelled_part = part.clone();
        let key = self.device.definition.split_by.clone();
        let all_pages = self.device.destination.is_addressed_by_fields();
        let read_labels = move |source: &DocumentSource| {
            source.read_labels(&labelled_part, key.as_deref(), all_pages, &mut labels).map(|setup| (setup, labels))
        };
        let (setup, labels) = self.read(read_labels).await?;
        let mut rendering = self.rendering(self.device.format, self.separators(&labels, setup));
        rendering.stop = self.device.takes_pages().then(|| self.monitor.page_stop());
        let render =
            move |source: &DocumentSource, sender: &mut DocumentSender| source.render(&part, rendering, sender);
        self.render_and_send(labels, self.device.format, Some(setup.sheet.duplex), render)
            .await
            .map(DeliveryOutcome::Sent)
    }

    async fn next_part(
        &mut self,
        mut progress: SplitProgress,
        known: &mut Option<Arc<SplitFile>>,
    ) -> Result<Option<SplitPart>, DeliveryFailure> {
        let file = &self.task.file;
        let last_page = self.task.last_page();
        let split_file = match known.take().filter(|split_file| split_file.is_for(file.id, &progress)) {
            Some(split_file) => split_file,
            None => {
                let empty = SplitFile::new(file.id, &progress);
                Arc::new(self.read(move |source| source.divide(empty, last_page)).await?)
            }
        };
        let split_file = known.insert(split_file);
        if let Some(page) = file.restart_page {
            progress.restart(split_file, page);
        }
        let parts = split_file.parts.len();
        let part = progress.current(parts).and_then(|index| Some((index, split_file.parts.get(index)?)));
        self.split = Some((progress, parts));
        Ok(part.map(|(index, part)| {
            self.monitor.name_part(format!("document {} of {parts}, from page {}", index + 1, part.first_page()));
            part.clone()
        }))
    }

    /// Passes on PCL or a PDF unchanged.
    async fn send_as_it_came(&self, format: Format) -> Result<DeliveryOutcome, DeliveryFailure> {
        let DeliveryTask { file, allow_raw, .. } = self.task;
        let device = self.device;
        let refuse =
            |why: &str| Err(DeliveryFailure::BadDocument(format!("it is kept as the {format} that it came as, {why}")));
        if self.task.first_page() > 1 || file.last_page.is_some() || device.definition.split_by.is_some() {
            return refuse("so it cannot be split, or printed in part");
        }
        let labels = self.labels(1);
        if device.destination.capabilities().is_printer {
            // To a printer that does not speak PDF, a PDF's bytes are commands like any others.
            let is_pdf_for_pdf_printer = format == Format::Pdf && device.format == Format::Pdf;
            if !allow_raw && (!is_pdf_for_pdf_printer || self.read(|source| source.has_universal_exit()).await?) {
                return refuse(&format!("and queue {} lets no raw commands reach a printer (`allow_raw`)", file.queue));
            }
            let rendering = self.rendering(format, self.separators(&labels, Setup::default()));
            if !rendering.separators.is_empty() {
                let render = move |source: &DocumentSource, sender: &mut DocumentSender| {
                    source.render(&SplitPart::default(), rendering, sender)
                };
                self.render_and_send(labels.clone(), format, None, render).await?;
            }
        }
        let copy = |source: &DocumentSource, sender: &mut DocumentSender| {
            source.content.raw(sender).map(|()| RenderedDocument::default())
        };
        self.render_and_send(labels, format, None, copy).await.map(DeliveryOutcome::Sent)
    }

    /// Sends what `make` writes, as it writes it.
    async fn render_and_send(
        &self,
        labels: DocumentLabels,
        format: Format,
        duplex: Option<Duplex>,
        make: impl FnOnce(&DocumentSource, &mut DocumentSender) -> Result<RenderedDocument> + Send + 'static,
    ) -> Result<RenderedDocument, DeliveryFailure> {
        let (mut sender, content) = document_channel(self.lease.spooler.settings().scratch.clone());
        let source = self.source();
        let is_rendered = self.monitor.rendered_flag();
        let (made_sender, made) = oneshot::channel();
        let render = move || {
            let made = make(&source, &mut sender).map_err(delivery_failure);
            is_rendered.store(made.is_ok(), std::sync::atomic::Ordering::Relaxed);
            sender.end(made.as_ref().map(drop).map_err(DeliveryFailure::clone));
            made_sender.send(made).ok();
        };
        // The document is rendered while this task sends it. The thread waits for the printer, perhaps for hours, so it
        // is not one of the runtime's: enough stalled printers would leave those none for anything else.
        let started = thread::Builder::new().name("writer".into()).spawn(render);
        started.map_err(|_| delivery_failure(Error::ShortOfMemory))?;
        let outgoing = OutgoingDocument {
            labels,
            media_type: format.media_type(),
            extension: format.extension(),
            duplex,
            content,
        };
        self.device.destination.send(outgoing, self.monitor).await?;
        let mut rendered =
            made.await.map_err(|_| DeliveryFailure::BadDocument("rendering stopped unexpectedly".into()))??;
        rendered.warnings.extend(self.monitor.destination_remark());
        Ok(rendered)
    }

    async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&DocumentSource) -> Result<T> + Send + 'static,
    ) -> Result<T, DeliveryFailure> {
        let source = self.source();
        spawn_blocking(move || work(&source)).await.unwrap_or_else(|error| Err(error.into())).map_err(delivery_failure)
    }

    fn source(&self) -> DocumentSource {
        let spooler = self.lease.spooler.clone();
        let content = SpooledFileContent::new(&spooler, self.task.file.clone());
        let work = Work::new(&spooler, WorkOwner::Writers, WorkLength::Long, self.abandoned.clone());
        DocumentSource { content, spooler, work }
    }

    fn rendering(&self, format: Format, separators: Vec<Page>) -> RenderRequest {
        let options = RenderOptions {
            paper: self.device.paper,
            title: Some(self.task.file.name.to_string()),
            printer_data: self.task.allow_raw,
            ..RenderOptions::default()
        };
        let attributes = self.task.file.attributes.parse::<Attributes>();
        let requires_pictures = attributes.is_ok_and(|attributes| attributes.absolute_fidelity());
        RenderRequest { format, options, separators, requires_pictures, stop: None }
    }

    fn separators(&self, labels: &DocumentLabels, like: Setup) -> Vec<Page> {
        let now = self.lease.spooler.settings().time_zone.to_datetime(jiff::Timestamp::now());
        separators(self.task, labels, &now.strftime("%Y-%m-%d %H:%M:%S").to_string(), like)
    }

    fn labels(&self, page: u64) -> DocumentLabels {
        let file = &self.task.file;
        let created = self.lease.spooler.settings().time_zone.to_datetime(file.created_at);
        DocumentLabels {
            id: file.id.to_string(),
            name: file.name.to_string(),
            number: file.number.to_string(),
            job: file.job.as_deref().unwrap_or_default().to_owned(),
            owner: file.owner.to_string(),
            queue: file.queue.to_string(),
            writer: self.lease.writer.to_string(),
            form_type: file.form_type.clone(),
            user_data: file.user_data.clone(),
            user_defined_data: file.user_defined_data.clone(),
            date: created.date().to_string(),
            time: created.strftime("%H%M%S").to_string(),
            copy: copy_number(file).to_string(),
            page: page.to_string(),
            ..DocumentLabels::default()
        }
    }
}
