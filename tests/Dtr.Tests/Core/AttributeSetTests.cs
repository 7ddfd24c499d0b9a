namespace Dtr.Tests.Core;

public class AttributeSetTests
{
    private static readonly AttributeSet Person = AttributeSet.Of(("name", "Ada"), ("department", "Sales"));

    [Fact]
    public void An_attribute_is_found_by_its_exact_name()
    {
        Assert.Equal("Ada", Person["name"]);
        Assert.Null(Person["Name"]);
    }

    [Fact]
    public void Sets_with_the_same_pairs_in_any_order_are_equal()
    {
        var same = AttributeSet.Of(("department", "Sales"), ("name", "Ada"));

        Assert.True(Person.Equals((object)same));
        Assert.Equal(Person.GetHashCode(), same.GetHashCode());
        Assert.False(Person.Equals(AttributeSet.Of(("department", "Sales"))));
        Assert.False(Person.Equals(null));
    }

    [Fact]
    public void A_name_may_not_be_given_twice() =>
        Assert.Throws<ArgumentException>(() => AttributeSet.Of(("a", "1"), ("b", "2"), ("a", "3")));

    [Fact]
    public void A_set_that_reaches_a_log_shows_names_and_no_values() =>
        Assert.Equal("{department, name}", Person.ToString());
}
