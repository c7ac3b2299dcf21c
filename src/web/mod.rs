//! The dashboard: static files that are a client of the API, compiled into the binary.

use axum::Router;
use axum::http::header;
use axum::routing::get;

/// Only these files run, and no string can become markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

/// The path and the content of each file in a folder.
macro_rules! files {
    ($route:literal, $folder:literal, [$($name:literal),* $(,)?]) => {
        [$((concat!($route, $name), include_str!(concat!($folder, $name)))),*]
    };
}

/// Serves the dashboard at `/`. It needs no key; the routes that it calls do.
pub(crate) fn router<S: Clone + Send + Sync + 'static>() -> Router<S> {
    let assets = files!(
        "/dashboard/",
        "assets/",
        [
            "api.js",
            "charts.js",
            "dom.js",
            "drawing.js",
            "format.js",
            "forms.css",
            "forms/controls.js",
            "forms/draft.js",
            "forms/groups.js",
            "forms/json.js",
            "forms/pasted.js",
            "forms/points.js",
            "forms/quantity.js",
            "forms/saving.js",
            "forms/workbench.js",
            "icon.svg",
            "key.js",
            "main.js",
            "pictures.css",
            "portfolio/asset.js",
            "portfolio/changes.js",
            "portfolio/columns.js",
            "portfolio/counts.js",
            "portfolio/forecast.js",
            "portfolio/hazard.js",
            "portfolio/map.js",
            "portfolio/matching.js",
            "portfolio/places.js",
            "portfolio/plan.js",
            "portfolio/portfolio.js",
            "portfolio/portfolios.js",
            "portfolio/ranking.js",
            "portfolio/record.js",
            "portfolio/runs.js",
            "portfolio/settings.js",
            "portfolio/strips.js",
            "portfolio/table.js",
            "portfolio/upload.js",
            "result/figures.js",
            "result/job.js",
            "result/modes.js",
            "result/slices.js",
            "slope/analyse.js",
            "slope/analysis.js",
            "slope/ground.js",
            "slope/handles.js",
            "slope/hazard.js",
            "slope/loads.js",
            "slope/names.js",
            "slope/open.js",
            "slope/reinforcement.js",
            "slope/soils.js",
            "slope/start.js",
            "slope/tabs.js",
            "slope/water.js",
            "style.css",
            "tables.js",
            "viewport.js",
            "widgets.js",
        ]
    );
    let examples = files!(
        "/dashboard/examples/",
        "../../examples/",
        [
            "clay-fields.json",
            "congress-street.json",
            "dike-seepage.json",
            "dike-uplift.json",
            "embankment.json",
            "nailed-cutting.json",
            "rail-cutting-storm.json",
            "portfolio.json",
            "register.csv"
        ]
    );
    let files = [("/", include_str!("assets/index.html"))].into_iter().chain(assets).chain(examples);
    files.fold(Router::new(), |router, (path, content)| {
        let headers = [
            (header::CONTENT_TYPE, media_type(path)),
            (header::CONTENT_SECURITY_POLICY, POLICY),
            (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
            // After an upgrade, an old script must not meet a new one.
            (header::CACHE_CONTROL, "no-cache"),
        ];
        router.route(path, get(async move || (headers, content)))
    })
}

fn media_type(path: &str) -> &'static str {
    match path.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        Some("json") => "application/json",
        Some("csv") => "text/csv; charset=utf-8",
        _ => "text/html; charset=utf-8",
    }
}
