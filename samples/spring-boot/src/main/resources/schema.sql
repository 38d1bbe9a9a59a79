create table stock (item varchar(20) primary key, units int not null check (units >= 0));
create table sale (item varchar(20) not null, units int not null);
insert into stock values ('tea', 10), ('cups', 2);
