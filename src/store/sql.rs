//! One statement for both databases. Queries elsewhere are written once, in the SQL that the two share.

use std::fmt::Write;
use std::time::Duration;

use futures_util::{StreamExt, TryStreamExt};
use jiff::Timestamp;
use sqlx::error::BoxDynError;
use sqlx::postgres::{PgArguments, PgRow, PgTypeInfo, PgValueRef};
use sqlx::sqlite::{SqliteArguments, SqliteRow, SqliteTypeInfo, SqliteValueRef};
use sqlx::{Arguments, AssertSqlSafe, Decode, FromRow, PgPool, Postgres, Sqlite, Type};

use super::connection::{BULK_STATEMENT, Pool, Result, STATEMENT, answered};
use super::transaction::{Store, Transaction, Tx};

/// A statement and its parameters. The text holds only what this module's callers wrote; values are always bound.
pub(super) struct Sql {
    text: String,
    params: Vec<Param>,
    /// On PostgreSQL.
    limit: Duration,
}

/// `sql!("… $1 … $2", first, second)`.
macro_rules! sql {
    ($text:expr $(, $param:expr)* $(,)?) => {
        $crate::store::sql::Sql::new($text, $crate::store::sql::params![$($param),*])
    };
}

macro_rules! params {
    ($($param:expr),* $(,)?) => { vec![$($crate::store::sql::Param::from($param)),*] };
}

pub(super) use {params, sql};

/// Runs `$run` with the executor and the arguments of whichever database `$on` is.
macro_rules! on_either {
    ($sql:expr, $on:expr, $pool:ident, |$executor:ident, $text:ident, $arguments:ident| $run:expr) => {{
        let ($text, params, limit) = (AssertSqlSafe($sql.text), $sql.params, $sql.limit);
        match $on.into() {
            On::Pool(Pool::Postgres { general: $executor, .. }) | On::Postgres($executor) => {
                let $arguments = postgres_arguments(params);
                answered(limit, async { Ok($run) }).await?
            }
            On::Pool(Pool::Sqlite { $pool: $executor, .. }) => {
                let $arguments = sqlite_arguments(params);
                $run
            }
            On::Tx(Transaction::Postgres(tx)) => {
                let ($executor, $arguments) = (&mut **tx, postgres_arguments(params));
                answered(limit, async { Ok($run) }).await?
            }
            On::Tx(Transaction::Sqlite(tx)) => {
                let ($executor, $arguments) = (&mut **tx, sqlite_arguments(params));
                $run
            }
        }
    }};
}

impl Sql {
    pub fn new(text: impl Into<String>, params: Vec<Param>) -> Self {
        Self { text: text.into(), params, limit: STATEMENT }
    }

    pub fn push(mut self, text: &str) -> Self {
        self.text.push(' ');
        self.text.push_str(text);
        self
    }

    /// Appends `text`, with each `?` standing for `value`. Does nothing if there is no value.
    pub fn push_with<T>(mut self, text: &str, value: Option<T>) -> Self
    where
        Param: From<T>,
    {
        let Some(value) = value else { return self };
        self.params.push(value.into());
        let text = text.replace('?', &format!("${}", self.params.len()));
        self.push(&text)
    }

    /// Appends `($1, $2), ($3, $4)`.
    fn rows(mut self, rows: impl IntoIterator<Item = Vec<Param>>) -> Self {
        for (index, row) in rows.into_iter().enumerate() {
            self.text.push_str(if index == 0 { " (" } else { ", (" });
            for (column, param) in row.into_iter().enumerate() {
                self.params.push(param);
                let _ = write!(self.text, "{}${}", if column == 0 { "" } else { ", " }, self.params.len());
            }
            self.text.push(')');
        }
        self
    }

    /// Appends `($1, $2, $3)`, for `IN`.
    pub fn list<T>(self, values: impl IntoIterator<Item = T>) -> Self
    where
        Param: From<T>,
    {
        let row: Vec<Param> = values.into_iter().map(Param::from).collect();
        if row.is_empty() { self.push("(NULL)") } else { self.rows([row]) }
    }

    /// Gives the number of rows changed.
    pub async fn run<'a>(self, on: impl Into<On<'a>>) -> Result<u64> {
        Ok(on_either!(self, on, writer, |executor, text, arguments| {
            sqlx::query_with(text, arguments.map_err(sqlx::Error::Encode)?).execute(executor).await?.rows_affected()
        }))
    }

    /// For a statement over a whole portfolio, which may take minutes.
    pub async fn run_bulk(self, tx: &mut Tx) -> Result<()> {
        if tx.is_postgres() {
            sql!(format!("SET LOCAL statement_timeout = {}", BULK_STATEMENT.as_millis())).run(&mut *tx).await?;
        }
        Self { limit: BULK_STATEMENT, ..self }.run(tx).await.map(drop)
    }

    /// Outside a transaction, this must not write.
    pub async fn all<'a, T: Row>(self, on: impl Into<On<'a>>) -> Result<Vec<T>> {
        Ok(on_either!(self, on, readers, |executor, text, arguments| {
            let rows = sqlx::query_with(text, arguments.map_err(sqlx::Error::Encode)?).fetch(executor);
            // One at a time, since the driver's rows are several times the size of ours.
            rows.map(|row| T::from_row(&row?)).try_collect().await?
        }))
    }

    pub async fn first<'a, T: Row>(self, on: impl Into<On<'a>>) -> Result<Option<T>> {
        Ok(self.all(on).await?.into_iter().next())
    }

    /// The only column of the first row.
    pub async fn value<'a, T>(self, on: impl Into<On<'a>>) -> Result<Option<T>>
    where
        (T,): Row,
    {
        Ok(self.first::<(T,)>(on).await?.map(|row| row.0))
    }

    /// The only column of every row.
    pub async fn column<'a, T>(self, on: impl Into<On<'a>>) -> Result<Vec<T>>
    where
        (T,): Row,
    {
        Ok(self.all::<(T,)>(on).await?.into_iter().map(|row| row.0).collect())
    }

    pub async fn exists<'a>(self, on: impl Into<On<'a>>) -> Result<bool> {
        let sql = Self { text: format!("SELECT EXISTS ({})", self.text), ..self };
        Ok(sql.value(on).await? == Some(true))
    }
}

/// The rows in one statement. Both databases limit a statement's parameters.
pub(super) const BATCH: usize = 100;

impl Tx {
    /// Runs `head (…), (…) tail` over any number of rows, and gives the number changed.
    pub(super) async fn insert_rows(&mut self, head: &str, rows: Vec<Vec<Param>>, tail: &str) -> Result<u64> {
        let (mut rows, mut changed) = (rows.into_iter(), 0);
        while rows.len() > 0 {
            changed += sql!(head).rows(rows.by_ref().take(BATCH)).push(tail).run(&mut *self).await?;
        }
        Ok(changed)
    }

    /// After many rows are added, so that PostgreSQL does not plan for small tables until its next vacuum.
    pub(super) async fn refresh_statistics(&mut self, rows_added: usize) -> Result<()> {
        if rows_added >= 1000 && self.is_postgres() {
            sql!("ANALYZE (SKIP_LOCKED) assets, standings").run_bulk(self).await?;
        }
        Ok(())
    }
}

/// Where a statement runs.
pub(super) enum On<'a> {
    Pool(&'a Pool),
    Postgres(&'a PgPool),
    Tx(&'a mut Transaction),
}

impl<'a> From<&'a Store> for On<'a> {
    fn from(store: &'a Store) -> Self {
        Self::Pool(&store.pool)
    }
}

impl<'a> From<&'a mut Tx> for On<'a> {
    fn from(tx: &'a mut Tx) -> Self {
        Self::Tx(&mut tx.inner)
    }
}

/// A row of either database.
pub(super) trait Row: for<'r> FromRow<'r, PgRow> + for<'r> FromRow<'r, SqliteRow> + Send {}

impl<T: for<'r> FromRow<'r, PgRow> + for<'r> FromRow<'r, SqliteRow> + Send> Row for T {}

/// A bound value. A null keeps its type, which PostgreSQL needs.
pub(super) enum Param {
    Boolean(Option<bool>),
    Integer(Option<i64>),
    Real(Option<f64>),
    Text(Option<String>),
    Time(Option<Time>),
}

macro_rules! param_from {
    ($($source:ty => $variant:ident($convert:expr)),* $(,)?) => {$(
        impl From<Option<$source>> for Param {
            fn from(value: Option<$source>) -> Self {
                Self::$variant(value.map($convert))
            }
        }

        impl From<$source> for Param {
            fn from(value: $source) -> Self {
                Some(value).into()
            }
        }
    )*};
}

param_from! {
    bool => Boolean(|value| value),
    i64 => Integer(|value| value),
    usize => Integer(|value| value as i64),
    f64 => Real(|value| value),
    &str => Text(without_nul),
    &String => Text(|text| without_nul(text)),
    String => Text(|text| without_nul(&text)),
    Time => Time(|value| value),
}

/// PostgreSQL's text cannot hold NUL. JSON escapes it, so only labels are affected.
fn without_nul(text: &str) -> String {
    text.replace('\0', "\u{fffd}")
}

fn postgres_arguments(params: Vec<Param>) -> Result<PgArguments, BoxDynError> {
    let mut arguments = PgArguments::default();
    for param in params {
        match param {
            Param::Boolean(value) => arguments.add(value),
            Param::Integer(value) => arguments.add(value),
            Param::Real(value) => arguments.add(value),
            Param::Text(value) => arguments.add(value),
            Param::Time(value) => arguments.add(value.map(|time| jiff_sqlx::Timestamp::from(time.0))),
        }?;
    }
    Ok(arguments)
}

fn sqlite_arguments(params: Vec<Param>) -> Result<SqliteArguments, BoxDynError> {
    let mut arguments = SqliteArguments::default();
    for param in params {
        match param {
            Param::Boolean(value) => arguments.add(value),
            Param::Integer(value) => arguments.add(value),
            Param::Real(value) => arguments.add(value),
            Param::Text(value) => arguments.add(value),
            Param::Time(value) => arguments.add(value.map(|time| time.to_string())),
        }?;
    }
    Ok(arguments)
}

/// An instant in UTC, as RFC 3339.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, utoipa::ToSchema)]
#[schema(value_type = String, format = DateTime, example = "2026-03-29T02:00:00.125000Z")]
pub(crate) struct Time(pub Timestamp);

impl Time {
    pub fn now() -> Self {
        let now = Timestamp::now();
        Self(Timestamp::from_microsecond(now.as_microsecond()).unwrap_or(now))
    }

    pub fn seconds_ago(self) -> f64 {
        Timestamp::now().duration_since(self.0).as_secs_f64().max(0.0)
    }
}

/// Always of one width, so that it sorts as text, in SQLite and for clients.
impl std::fmt::Display for Time {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:.6}", self.0)
    }
}

impl serde::Serialize for Time {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Type<Postgres> for Time {
    fn type_info() -> PgTypeInfo {
        <jiff_sqlx::Timestamp as Type<Postgres>>::type_info()
    }
}

impl Decode<'_, Postgres> for Time {
    fn decode(value: PgValueRef<'_>) -> Result<Self, BoxDynError> {
        Ok(Self(<jiff_sqlx::Timestamp as Decode<Postgres>>::decode(value)?.to_jiff()))
    }
}

impl Type<Sqlite> for Time {
    fn type_info() -> SqliteTypeInfo {
        <str as Type<Sqlite>>::type_info()
    }
}

impl Decode<'_, Sqlite> for Time {
    fn decode(value: SqliteValueRef<'_>) -> Result<Self, BoxDynError> {
        Ok(Self(<&str as Decode<Sqlite>>::decode(value)?.parse()?))
    }
}
