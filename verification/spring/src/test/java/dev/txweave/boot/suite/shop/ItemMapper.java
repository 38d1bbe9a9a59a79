package dev.txweave.boot.suite.shop;

import java.util.List;
import org.apache.ibatis.annotations.Insert;
import org.apache.ibatis.annotations.Mapper;
import org.apache.ibatis.annotations.Select;

@Mapper
public interface ItemMapper {
    @Insert("insert into item values (#{name})")
    void insert(String name);

    @Select("select name from item order by name")
    List<String> names();
}
