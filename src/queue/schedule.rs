//! Schedules. Every process looks for due portfolios; the portfolio's lock decides which one starts the run.

use std::time::Duration;

use jiff::tz::TimeZone;
use jiff::{SignedDuration, Timestamp};
use riverqueue::CronSchedule;

use super::client::Queue;
use crate::model::Fault;
use crate::portfolio::Schedule;
use crate::store::{NewRun, Result, Started, Time};

/// The first due time after `after`.
///
/// A schedule that names its hours follows the wall clock: a time that the clocks skip is due as much later as they
/// jumped, and one that they repeat is due the first time only. One that runs every hour follows real time.
pub(crate) fn next_due(schedule: &Schedule, after: Timestamp) -> Result<Timestamp, Fault> {
    let fault = |detail: String| Fault::new("/schedule/cron", detail);
    let text = schedule.cron.trim();
    if text.contains('=') {
        return Err(fault("must not name a time zone; give that as timezone".to_owned()));
    }
    if text.strip_prefix("@every").map(str::trim).is_some_and(|period| !is_positive(period)) {
        return Err(fault("@every needs a period above 0, such as 6h".to_owned()));
    }
    let cron = CronSchedule::parse(&with_sunday_as_0(text)).map_err(|error| fault(error.to_string()))?;
    let zone =
        TimeZone::get(&schedule.timezone).map_err(|error| Fault::new("/schedule/timezone", error.to_string()))?;
    let is_hourly = text == "@hourly" || text.starts_with("@every") || text.split_whitespace().nth(1) == Some("*");
    let due = match is_hourly {
        true => cron.next_after(&after.to_zoned(zone)).map(|due| due.timestamp()),
        false => next_on_the_wall_clock(&cron, &zone, after),
    };
    due.ok_or_else(|| fault("never comes due".to_owned()))
}

fn is_positive(period: &str) -> bool {
    !period.starts_with('-') && period.contains(|digit| ('1'..='9').contains(&digit))
}

/// Crontabs write Sunday as 7 too, and end ranges with it. River knows it only as 0.
fn with_sunday_as_0(cron: &str) -> String {
    let [minute, hour, day, month, weekdays] = cron.split_whitespace().collect::<Vec<_>>()[..] else {
        return cron.to_owned();
    };
    let number = |day: &str| {
        let names = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];
        day.parse().ok().or_else(|| names.iter().position(|name| day.eq_ignore_ascii_case(name)))
    };
    let listed = |item: &str| {
        let (range, step) = item.split_once('/').unwrap_or((item, "1"));
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        let (first, step) = (number(first)?, step.parse().ok().filter(|step| *step > 0)?);
        let ends_the_week = last == "7" || (first > 0 && last.eq_ignore_ascii_case("sun"));
        let days = (first..=7).step_by(step).map(|day| (day % 7).to_string());
        (ends_the_week && first <= 7).then(|| days.collect::<Vec<_>>().join(","))
    };
    let weekdays: Vec<String> =
        weekdays.split(',').map(|item| listed(item).unwrap_or_else(|| item.to_owned())).collect();
    format!("{minute} {hour} {day} {month} {}", weekdays.join(","))
}

fn next_on_the_wall_clock(cron: &CronSchedule, zone: &TimeZone, after: Timestamp) -> Option<Timestamp> {
    // UTC stands for a clock that never changes. Near a change, wall times and instants are in different orders.
    const SLACK: SignedDuration = SignedDuration::from_hours(3);
    let start = zone.to_datetime(after).checked_sub(SLACK).ok()?.to_zoned(TimeZone::UTC).ok()?;
    let wall_times = std::iter::successors(cron.next_after(&start), |time| cron.next_after(time));
    let mut due = wall_times.filter_map(|time| zone.to_timestamp(time.datetime()).ok()).skip_while(|due| *due <= after);
    let first = due.next()?;
    due.take_while(|due| due.duration_since(first) < SLACK).filter(|due| *due > after).chain([first]).min()
}

impl Queue {
    /// Starts the runs that come due. It never returns.
    pub async fn keep_schedules(self) {
        loop {
            for portfolio in self.store.due_portfolios().await.unwrap_or_default() {
                if let Err(error) = self.fire(&portfolio).await {
                    tracing::warn!(%error, portfolio, "cannot start a scheduled run yet");
                }
            }
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
    }

    async fn fire(&self, id: &str) -> Result<()> {
        let mut tx = self.store.begin_on(id).await?;
        let Some(mut stored) = tx.lock_portfolio(id).await? else { return Ok(()) };
        let now = Time::now();
        let Some(due_at) = stored.next_run_at.filter(|due_at| *due_at <= now) else { return Ok(()) };
        // From now, not from the due time: however many were missed, one run catches up.
        let next = stored.portfolio.schedule.as_ref().map(|schedule| next_due(schedule, now.0));
        if let Some(Err(fault)) = &next {
            tracing::warn!(portfolio = id, reason = fault.detail, "this is the schedule's last run");
        }
        stored.next_run_at = next.and_then(Result::ok).map(Time);
        tx.save_portfolio(&stored).await?;
        if tx.is_reassessing(id).await? {
            tracing::warn!(portfolio = id, "a scheduled run is skipped because the last is still going");
        } else if let Started::New { run, .. } =
            self.start_run(&mut tx, &stored, &NewRun { due_at: Some(due_at), ..NewRun::default() }).await?
        {
            tracing::info!(portfolio = id, run = run.id, "a scheduled run is starting");
        }
        tx.commit().await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn due_times(cron: &str, timezone: &str, after: &str) -> Result<Vec<String>, Fault> {
        let schedule = Schedule { cron: cron.to_owned(), timezone: timezone.to_owned() };
        let mut time = after.parse().unwrap();
        let mut next = || next_due(&schedule, time).inspect(|due| time = *due);
        (0..3).map(|_| Ok(next()?.strftime("%m-%d %H:%M").to_string())).collect()
    }

    #[test]
    fn due_times_are_right_across_clock_changes() {
        // London's clocks change at 01:00 UTC on 29 March and 25 October 2026.
        let cases = [
            ("30 1 * * *", "2026-03-28T00:00Z", ["03-28 01:30", "03-29 01:30", "03-30 00:30"]),
            ("30 1 * * *", "2026-10-24T00:00Z", ["10-24 00:30", "10-25 00:30", "10-26 01:30"]),
            ("30 1 * * *", "2026-03-29T01:10Z", ["03-29 01:30", "03-30 00:30", "03-31 00:30"]),
            ("0 6 * * *", "2026-03-28T00:00Z", ["03-28 06:00", "03-29 05:00", "03-30 05:00"]),
            ("15,45 1,2 * * *", "2026-03-29T00:00Z", ["03-29 01:15", "03-29 01:45", "03-30 00:15"]),
            ("30 * * * *", "2026-10-25T00:00Z", ["10-25 00:30", "10-25 01:30", "10-25 02:30"]),
            ("0 2 * * MON", "2026-10-18T00:00Z", ["10-19 01:00", "10-26 02:00", "11-02 02:00"]),
        ];
        for (cron, after, expected) in cases {
            assert_eq!(due_times(cron, "Europe/London", after).unwrap(), expected, "{cron} after {after}");
        }
    }

    #[test]
    fn sunday_is_7_as_well_as_0() {
        let same =
            [("7", "0"), ("6-7", "0,6"), ("FRI-SUN", "0,5,6"), ("1,7", "0,1"), ("3-7/2", "0,3,5"), ("4-7/2", "4,6")];
        for (weekdays, usual) in same {
            // From a Thursday's noon.
            let due = |days| due_times(&format!("0 2 * * {days}"), "UTC", "2026-01-01T12:00Z").unwrap();
            assert_eq!(due(weekdays), due(usual), "{weekdays}");
        }
    }

    #[test]
    fn a_schedule_that_cannot_run_is_refused() {
        let unreadable = ["", "daily", "0 0 31 2 *", "0 0 * * * *", "61 * * * *", "TZ=UTC 0 0 * * *"];
        let out_of_range = ["@every -1h", "@every 0s", "@every 0", "0 0 * * 8", "0 0 * * 8-7", "0 0 * * 1-7/0"];
        for cron in unreadable.into_iter().chain(out_of_range) {
            assert_eq!(due_times(cron, "UTC", "2026-01-01T00:00Z").unwrap_err().pointer, "/schedule/cron", "{cron}");
        }
    }
}
