insert into item values ('flyway');
