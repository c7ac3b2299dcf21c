//! `slipfield serve` and `slipfield worker`.

use std::io::IsTerminal;
use std::time::Duration;

use anyhow::Context;
use axum::Router;
use axum::http::{HeaderValue, Uri};
use axum::serve::ListenerExt;
use clap::value_parser;
use tokio::net::TcpListener;
use tokio::sync::watch;
use tracing_subscriber::EnvFilter;

use super::location::StoreArgs;
use super::output::Misuse;
use crate::api::{self, Openness, Settings};
use crate::queue::{Limits, Queue, Workforce};
use crate::web;

pub(super) async fn serve(args: ServeArgs) -> anyhow::Result<()> {
    let (queue, stopping) = start(&args.process, &args.store).await?;
    let listener = listen(&args.bind).await?;
    let openness = if args.allow_open { Openness::Anybody } else { openness_of(&listener)? };
    if !queue.store.has_keys().await? {
        match openness {
            Openness::Loopback => tracing::info!("no key exists, so the service is open to this machine"),
            Openness::Anybody => tracing::warn!("no key exists, so the service is open to anybody who can reach it"),
            Openness::Nobody => anyhow::bail!(Misuse(format!(
                "will not listen on {} without a key; create one with `slipfield keys create --name NAME --role write`, \
                 or pass --allow-open",
                args.bind
            ))),
        }
    }
    take_over(&queue).await?;
    let (origins, max_queued, metrics) = (args.cors_origin, args.max_queued, api::install_metrics()?);
    let settings = Settings { openness, origins, max_queued, metrics, stopping: stopping.clone() };
    let router = api::router(queue.clone(), settings, web::router());
    run(queue, &args.process, Some((listener, router)), stopping).await
}

pub(super) async fn work(args: WorkerArgs) -> anyhow::Result<()> {
    if args.store.url().is_none() || args.process.workers == Some(0) {
        anyhow::bail!(Misuse("a worker needs --database-url, and --workers of 1 or more".into()));
    }
    let (queue, stopping) = start(&args.process, &args.store).await?;
    take_over(&queue).await?;
    let mut server = None;
    if let Some(bind) = &args.bind {
        let listener = listen(bind).await?;
        let (openness, metrics) = (openness_of(&listener)?, api::install_metrics()?);
        let settings = Settings { openness, origins: Vec::new(), max_queued: 0, metrics, stopping: stopping.clone() };
        server = Some((listener, api::operations_router(queue.clone(), settings)));
    }
    run(queue, &args.process, server, stopping).await
}

#[derive(clap::Args)]
pub(super) struct ServeArgs {
    /// The address to listen on. Any but a loopback address needs a key to exist, or --allow-open.
    #[arg(long, value_name = "HOST:PORT", env = "SLIPFIELD_BIND", default_value = "127.0.0.1:8080")]
    bind: String,
    /// Until the first key is created, let in anybody who can reach the address.
    #[arg(long, env = "SLIPFIELD_ALLOW_OPEN", value_parser = clap::builder::BoolishValueParser::new())]
    allow_open: bool,
    /// An origin whose pages may call the API, such as https://maps.example.org. Repeat it, or separate with commas.
    #[arg(long, value_name = "ORIGIN", env = "SLIPFIELD_CORS_ORIGIN", value_delimiter = ',', value_parser = origin)]
    cors_origin: Vec<HeaderValue>,
    /// How many single jobs may wait before more are refused with 429.
    #[arg(long, value_name = "N", env = "SLIPFIELD_MAX_QUEUED", default_value_t = 50_000)]
    #[arg(value_parser = value_parser!(i64).range(1..))]
    max_queued: i64,
    #[command(flatten)]
    process: ProcessArgs,
    #[command(flatten)]
    store: StoreArgs,
}

#[derive(clap::Args)]
pub(super) struct WorkerArgs {
    /// An address on which to serve /healthz, /readyz and /metrics.
    #[arg(long, value_name = "HOST:PORT", env = "SLIPFIELD_WORKER_BIND")]
    bind: Option<String>,
    #[command(flatten)]
    process: ProcessArgs,
    #[command(flatten)]
    store: StoreArgs,
}

#[derive(clap::Args)]
struct ProcessArgs {
    /// How many analyses run at once; 0 runs the API alone [default: the number of cores]
    #[arg(long, value_name = "N", env = "SLIPFIELD_WORKERS", value_parser = value_parser!(u16).range(..=256))]
    workers: Option<u16>,
    /// Seconds after which an analysis fails.
    #[arg(long, value_name = "SECONDS", env = "SLIPFIELD_TIME_LIMIT", default_value_t = 900)]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    time_limit: u32,
    /// Seconds that running work may go on after SIGTERM, before it is handed back to the queue.
    #[arg(long, value_name = "SECONDS", env = "SLIPFIELD_DRAIN", default_value_t = 20)]
    drain: u32,
    /// The form of the log, on standard error [default: text on a terminal, otherwise json]
    #[arg(long, value_name = "FORMAT", env = "SLIPFIELD_LOG_FORMAT")]
    log_format: Option<LogFormat>,
    /// What to log, such as warn or slipfield=debug.
    #[arg(long, value_name = "FILTER", env = "SLIPFIELD_LOG", default_value = "warn,slipfield=info")]
    log: String,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

/// An origin as a browser sends it.
fn origin(text: &str) -> Result<HeaderValue, &'static str> {
    let text = text.trim().trim_end_matches('/').to_ascii_lowercase();
    let is_origin = |uri: Uri| uri.scheme().zip(uri.authority()).is_some_and(|(s, a)| format!("{s}://{a}") == text);
    let value = HeaderValue::from_str(&text).ok().filter(|_| !text.contains('*') && text.parse().is_ok_and(is_origin));
    value.ok_or("an origin is a scheme and a host, with no path or wildcard, such as https://maps.example.org")
}

/// Starts the log and opens the store. The receiver turns true when the process is told to stop.
async fn start(args: &ProcessArgs, store: &StoreArgs) -> anyhow::Result<(Queue, watch::Receiver<bool>)> {
    // Before the log starts: the driver logs a URL's unknown parameters, and a misspelt `password` would be one.
    let (location, ignored) = store.location()?;
    let filter = EnvFilter::try_new(&args.log).map_err(|error| Misuse(format!("--log: {error}")))?;
    let log = tracing_subscriber::fmt().with_env_filter(filter.add_directive("sqlx::query=error".parse()?));
    let (log, is_terminal) = (log.with_writer(std::io::stderr), std::io::stderr().is_terminal());
    match args.log_format.map_or(is_terminal, |format| format == LogFormat::Text) {
        true => log.with_ansi(is_terminal).with_target(false).init(),
        false => log.json().flatten_event(true).with_span_list(false).init(),
    }
    ignored.iter().for_each(|warning| tracing::warn!("{warning}"));
    let queue = Queue::open(&location).await?;
    let (stop, stopping) = watch::channel(false);
    let signal = stop_signal()?;
    tokio::spawn(async move {
        signal.await;
        tracing::info!("stopping");
        stop.send_replace(true);
        // A second Ctrl-C does not wait. The queue recovers whatever was running.
        if tokio::signal::ctrl_c().await.is_ok() {
            std::process::exit(1);
        }
    });
    Ok((queue, stopping))
}

async fn take_over(queue: &Queue) -> anyhow::Result<()> {
    queue.take_over().await.context("cannot prepare the store for this release")
}

#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}

async fn listen(address: &str) -> anyhow::Result<TcpListener> {
    match TcpListener::bind(address).await {
        Err(error) if error.kind() == std::io::ErrorKind::InvalidInput => {
            anyhow::bail!(Misuse(format!("--bind must be HOST:PORT, such as 127.0.0.1:8080, but is {address:?}")))
        }
        bound => bound.with_context(|| format!("cannot listen on {address}")),
    }
}

fn openness_of(listener: &TcpListener) -> std::io::Result<Openness> {
    Ok(if listener.local_addr()?.ip().is_loopback() { Openness::Loopback } else { Openness::Nobody })
}

/// Serves and works until told to stop, then drains.
async fn run(
    queue: Queue,
    args: &ProcessArgs,
    server: Option<(TcpListener, Router)>,
    stopping: watch::Receiver<bool>,
) -> anyhow::Result<()> {
    let stopped = || {
        let mut stopping = stopping.clone();
        async move { drop(stopping.wait_for(|is_stopping| *is_stopping).await) }
    };
    let slots = args.workers.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    let [time, drain] = [args.time_limit, args.drain].map(|seconds| Duration::from_secs(seconds.into()));
    tokio::spawn(queue.clone().keep_schedules());
    tokio::spawn(queue.clone().do_chores());

    let working = async {
        if slots > 0 {
            let workforce = Workforce::start(&queue, Limits { slots, time, drain })?;
            tracing::info!(workers = slots, "working");
            workforce.work_until(stopped()).await?;
        }
        anyhow::Ok(())
    };
    let serving = async {
        let Some((listener, router)) = server else { return Ok(()) };
        tracing::info!(url = %format_args!("http://{}", listener.local_addr()?), "listening");
        let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
        Ok(axum::serve(listener, router).with_graceful_shutdown(stopped()).await?)
    };
    // A stalled client or an absent database must not keep the process for ever.
    let overdue = async {
        stopped().await;
        tokio::time::sleep(drain + Duration::from_secs(5)).await;
    };
    tokio::select! {
        ended = async { tokio::try_join!(working, serving) } => ended.map(drop),
        () = overdue => {
            tracing::warn!("stopped with requests or work still open");
            Ok(())
        }
    }
}
