--liquibase formatted sql

--changeset shop:1
insert into item values ('liquibase');
