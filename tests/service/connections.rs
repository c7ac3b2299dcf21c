//! The ways in which PostgreSQL is set up: schemas, roles, poolers and TLS.

use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::MetadataExt;
use std::process::Command;

use crate::harness::{Database, Server, eventually, output_of};
use crate::samples::{create_west, quick_job};

fn works(server: &Server) {
    server.once(&server.post("/v1/jobs", quick_job(10.0)).location(), "succeeded");
    create_west(server, 2);
    let run = server.post("/v1/portfolios/west/runs", "").location();
    assert_eq!(server.once(&run, "succeeded")["succeeded"], 2);
    server.delete(&run).json(204);
    server.get("/readyz").json(200);
}

#[test]
fn two_installations_in_one_database_keep_their_own_queues() {
    let Some(database) = Database::postgres() else { return };
    let production = database.serve(&[]);
    database.query("CREATE SCHEMA staging");
    let staging = database.with("options=-csearch_path%3Dstaging,public");
    let api = staging.serve(&["--workers", "0"]);
    create_west(&api, 2);
    let waiting = [api.post("/v1/jobs", quick_job(10.0)), api.post("/v1/portfolios/west/runs", "")];
    assert_eq!((database.count("staging.river_job"), database.count("public.river_job")), (3, 0));
    works(&production);

    // As they would be if they had been put in the other installation's queue.
    database.query("DELETE FROM staging.river_job");
    let _worker = staging.worker(&[]);
    waiting.iter().for_each(|work| drop(api.once(&work.location(), "succeeded")));
}

#[test]
fn a_role_that_cannot_create_tables_serves_a_migrated_schema() {
    let Some(database) = Database::postgres() else { return };
    output_of(&mut database.command(&["keys", "list"]));
    let role = format!("role_{}", uuid::Uuid::now_v7().simple());
    database.load(&format!(
        "CREATE ROLE {role} LOGIN PASSWORD 'p'; REVOKE CREATE ON SCHEMA public FROM PUBLIC; \
         GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {role}; \
         GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO {role};"
    ));
    let server = database.with(&format!("user={role}&password=p&connect_timeout=5")).serve(&[]);
    works(&server);
    assert!(server.log().contains("connect_timeout"), "an ignored parameter is named");
}

#[test]
fn pgbouncer_serves_over_tls_with_a_certificate_that_the_system_trusts() {
    if std::env::var_os("SLIPFIELD_TEST_POSTGRES").is_none() {
        return;
    }
    let cluster = Database::cluster();
    let (folder, port) = (cluster.folder(), TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port());
    let certificates = "new='openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256'
        $new -subj /CN=authority -keyout ca.key -out ca.pem
        $new -subj /CN=localhost -keyout key.pem -out cert.pem -CA ca.pem -CAkey ca.key \
            -addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:localhost
        chmod a+r key.pem";
    output_of(Command::new("sh").current_dir(folder).args(["-ec", certificates]));
    let is_root = folder.join("ca.pem").metadata().unwrap().uid() == 0;
    let settings = format!(
        "[databases]\npostgres = host={} user=slipfield\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\n\
         unix_socket_dir =\nauth_type = any\npool_mode = session\nclient_tls_sslmode = require\n\
         client_tls_key_file = key.pem\nclient_tls_cert_file = cert.pem\n{}",
        folder.display(),
        if is_root { "user = nobody\n" } else { "" },
    );
    std::fs::write(folder.join("pgbouncer.ini"), settings).unwrap();
    let path = format!("{}:/usr/sbin", std::env::var("PATH").unwrap());
    let _pooler = Database::spawn(Command::new("pgbouncer").env("PATH", path).current_dir(folder).arg("pgbouncer.ini"));
    eventually("the pooler to listen", || TcpStream::connect(("127.0.0.1", port)).ok());

    let database = Database::at(format!("postgres://slipfield@localhost:{port}/postgres?sslmode=verify-full"));
    let untrusted = database.command(&["keys", "list"]).output().unwrap();
    assert!(String::from_utf8_lossy(&untrusted.stderr).contains("certificate"), "{untrusted:?}");
    let mut serve = database.command(&["serve", "--bind", "127.0.0.1:0"]);
    works(&Database::spawn(serve.env("SSL_CERT_FILE", folder.join("ca.pem"))).listening());
}
