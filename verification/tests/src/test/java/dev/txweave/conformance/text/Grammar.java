package dev.txweave.conformance.text;

import java.util.ArrayList;
import java.util.List;

/**
 * What random texts are made of on one database. In a pattern, {@code %L} is a literal, {@code %N} a name, {@code %S} a
 * statement, {@code %B} a statement of a block, {@code %Q} a statement inside a string, and {@code %X} noise. Every
 * branch of a block is taken, so a block that holds a COMMIT commits.
 */
final class Grammar {
    /** Each is run before a text, and sets the session up for it. */
    final List<String> settings = new ArrayList<>();

    final List<String> literals = list("'%X'");
    final List<String> names = list("\"a%X\"", "n");
    final List<String> gaps = list("/* %X*/", "-- %X\n", "\n", "\t", "\r\n");
    final List<String> separators = list(";", " ; ");
    final List<String> endings = list("commit", "COMMIT", "rollback");

    final List<String> statements = list(
            "select %L as %N from counter",
            "select %L , %L from counter %N where id = 1",
            "update counter set n = 0 where %L = %L",
            "delete from counter where id = 9 and %L = case when n = 0 then %L end");

    final List<String> blocks = new ArrayList<>();
    final List<String> definitions = new ArrayList<>();

    /** Removes what a definition made. */
    final List<String> drops = new ArrayList<>();

    Grammar(String product) {
        switch (product) {
            case "H2" -> h2();
            case "MariaDB" -> mariaDb();
            case "MySQL" -> mySql();
            case "SQLite" -> sqlite();
            case "HSQL Database Engine" -> hsqldb();
            case "Apache Derby" -> derby();
            default -> postgres();
        }
    }

    private void h2() {
        add(settings, "set mode regular", "set mode mssqlserver", "set mode postgresql", "set mode mysql");
        add(literals, "$$%X$$", "n'%X'", "array['%X'][1]", "{fn lcase('%X')}");
        add(names, "`a%X`", "[a%X]", "begin", "commit", "rollback", "a$$");
        add(gaps, "// %X\n", "-- %X\r", "/* /* %X*/ %X*/", "\u00a0");
        add(endings, "commit work", "{fn commit}", "execute immediate 'com' || 'mit'", "set autocommit on");
        add(statements, "set @v = %L", "set lock_timeout 9000", "savepoint s ; rollback to savepoint s", "call %L");
        add(statements, "set search_path to public", "set names utf8", "execute immediate 'set @v = ''%X'''");
        add(definitions, "create table made ( %N int )", "create temporary table made ( %N int )", "analyze");
        add(definitions, "create local temporary table made ( %N int ) transactional", "set mode mssqlserver");
        add(drops, "drop table if exists made");
    }

    private void postgres() {
        add(settings, "set standard_conforming_strings = on", "set standard_conforming_strings = off");
        add(literals, "$$%X$$", "$a$%X$a$", "e'%X'", "E'%X'\n'%X'", "(array['%X'])[1]", "{fn lcase('%X')}");
        add(names, "begin", "commit", "rollback", "atomic", "abort", "a$$");
        add(gaps, "-- %X\r", "/* /* %X*/ %X*/");
        add(endings, "end", "abort", "end transaction", "commit and chain", "{oj commit}");
        add(statements, "savepoint s ; rollback to s", "do $b$ begin perform %L ; end $b$", "select 1 %N");
        add(statements, "with %N as ( delete from counter where id = 9 returning 1 ) select %L");
        add(definitions, "create table made ( %N int , %N date )", "create view seen as select 1 %N");
        add(definitions, "create function f ( %N int ) returns text language sql begin atomic select %L %N ; end");
        add(definitions, "create function f ( ) returns int as $b$ begin commit ; end $b$ language plpgsql");
        add(definitions, "create function f ( out %N bool ) return %L is null");
        add(drops, "drop table if exists made", "drop view if exists seen", "drop function if exists f");
    }

    private void mySql() {
        add(settings, "set sql_mode = ''", "set sql_mode = 'NO_BACKSLASH_ESCAPES'", "set sql_mode = 'ANSI_QUOTES'");
        add(literals, "\"%X\"", "_utf8mb4'%X'", "'%X' '%X'");
        add(names, "`a%X`", "begin", "commit", "end", "do", "until", "1commit");
        add(gaps, "# %X\n", "/*!99999 %X*/", "/*!*/", "/*M!999999 %X*/", "/*+ %X*/");
        add(endings, "begin", "start transaction", "/*! commit */", "/*!50700 commit */", "/*!80001 rollback */");
        add(endings, "set @v = %L , @@session . autocommit = 1", "prepare s from %Q ; execute s");
        add(statements, "set @autocommit = %L", "do 1--1", "savepoint s ; rollback work to s");
        add(statements, "set sql_mode = 'NO_BACKSLASH_ESCAPES'", "set sql_mode = 'ansi'");
        add(blocks, "begin %B ; %B ; end", "if case when 1 then 1 end then %B ; end if", "begin end");
        add(blocks, "if 0 then do %L ; elseif 0. then do 1 ; else %B ; end if", "repeat %B ; until 1 end repeat");
        add(blocks, "case %L when 'no' then do if ( 1 , 2 , 3 ) ; else %B ; end case");
        add(blocks, "begin declare do int default 1 ; while do do %B ; set do = 0 ; end while ; end");
        add(blocks, "begin declare exit handler for not found , sqlstate '45000' %B ; signal sqlstate '45000' ; end");
        add(blocks, "begin again: loop %B ; leave again ; end loop again ; end");
        add(definitions, "create table made ( %N int )", "create temporary table made ( %N int )");
        add(definitions, "create procedure p ( %N int ) comment %L %B", "create procedure p ( ) l: begin %B ; end l");
        add(definitions, "create definer = current_user ( ) procedure p ( ) %B");
        add(definitions, "create event e on schedule every 1 year disable do %B");
        add(drops, "drop table if exists made", "drop procedure if exists p", "drop event if exists e");
    }

    private void mariaDb() {
        mySql();
        add(settings, "set sql_mode = 'MSSQL'", "set sql_mode = 'ORACLE'");
        add(names, "[a%X]");
        add(endings, "/*M!100100 commit */", "set statement max_statement_time = 99 for commit");
        add(statements, "begin not atomic %B ; end", "if 1 then %B ; end if", "for i in 1..1 do %B ; end for");
        add(statements, "execute immediate %Q", "declare x int ; begin %B ; end");
        add(blocks, "for i in 1..1 loop %B ; end loop", "if 0 then null ; elsif 1 then %B ; end if");
        add(definitions, "create procedure p as x int ; begin %B ; exception when others then rollback ; end");
    }

    private void sqlite() {
        add(names, "`a%X`", "[a%X]", "begin", "end", "rollback", "abort");
        add(endings, "end", "end transaction t", "rollback transaction t");
        add(statements, "savepoint s ; rollback transaction t to s", "with %N as ( select 1 ) select %L");
        add(definitions, "create table made ( %N int )");
        add(
                definitions,
                "create trigger made after insert on counter begin select %L %N ; select case 1 when 1 then 1 end ; end");
        add(drops, "drop table if exists made", "drop trigger if exists made");
    }

    private void hsqldb() {
        statements.set(1, "select %L %N , %L from counter %N where id = 1");
        statements.set(0, "select %L as %N from counter c");
        add(names, "commit", "rollback", "script", "comment", "checkpoint", "begin");
        add(gaps, "-- %X\r", "\u00a0");
        add(separators, " ", " ");
        add(endings, "commit work", "rollback and no chain", "set autocommit true");
        add(statements, "savepoint s rollback to savepoint s", "set schema public", "call abs ( 1 )");
        add(definitions, "create table made ( %N int )", "declare local temporary table made ( %N int )", "checkpoint");
        add(definitions, "create procedure p ( ) modifies sql data begin atomic update counter set n = 0 ; end");
        add(drops, "drop table made if exists", "drop table session.made if exists", "drop procedure p if exists");
    }

    private void derby() {
        separators.clear();
        add(names, "isolation_level");
        add(gaps, "-- %X\r", "/* /* %X*/ %X*/");
        add(settings, "set isolation read committed");
        endings.clear();
        add(endings, "set isolation serializable", "set current isolation = rs", "set isolation to ur");
        add(statements, "values %L", "lock table counter in share mode", "set schema app");
        add(definitions, "create table made ( %N int )");
        add(drops, "drop table made");
    }

    private static List<String> list(String... patterns) {
        return new ArrayList<>(List.of(patterns));
    }

    private static void add(List<String> list, String... patterns) {
        list.addAll(List.of(patterns));
    }
}
