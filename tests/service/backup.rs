//! Backup and restore, by the manual's commands.

use std::process::Command;

use crate::harness::{Database, file, on_each_store, output_of};
use crate::samples::{create_west, long_job};

#[test]
fn a_backup_of_a_running_service_is_restored_with_its_unfinished_work() {
    on_each_store(|database| {
        let server = database.serve(&["--workers", "1"]);
        create_west(&server, 4);
        server.once(&server.post("/v1/portfolios/west/runs", "").location(), "succeeded");
        // It writes its progress all through the backup.
        let busy = server.post("/v1/jobs", long_job(200)).location();
        server.once(&busy, "running");
        let waiting = server.post("/v1/assets/A000000/assessments", "").location();

        let copy = if database.url.is_some() { Database::shared() } else { Database::sqlite() };
        let folder = tempfile::tempdir().unwrap();
        std::os::unix::fs::symlink(database.folder(), folder.path().join("slipfield-data")).unwrap();
        std::os::unix::fs::symlink(copy.folder(), folder.path().join("restored")).unwrap();
        let (page, tool) = (file("docs/operations.md"), if database.url.is_some() { "pg_dump" } else { "sqlite3" });
        let mut blocks = page.split("```sh\n").filter_map(|rest| rest.split("```").next());
        let commands = blocks.find(|block| block.starts_with(tool)).unwrap();
        let urls = [("DATABASE_URL", &database.url), ("EMPTY_DATABASE_URL", &copy.url)];
        let urls = urls.map(|(name, url)| (name, url.clone().unwrap_or_default()));
        output_of(Command::new("sh").current_dir(folder.path()).envs(urls).args(["-ec", commands]));

        let restored = copy.serve(&["--workers", "0"]);
        for path in ["/v1/assets", "/v1/portfolios/west/ranking?route=R1", "/v1/portfolios/west/summary", &waiting] {
            assert_eq!(restored.get(path).json(200), server.get(path).json(200), "{path}");
        }
        let _worker = copy.worker(&["--workers", "1"]);
        let job = restored.once(&waiting, "succeeded");
        assert_eq!(restored.list("/v1/assets/A000000/assessments?limit=9")[0]["id"], job["id"]);
        assert_eq!(restored.get("/v1/portfolios/west/summary").json(200)["current"], 4);
    });
}
