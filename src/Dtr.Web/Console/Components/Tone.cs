namespace Dtr.Web.Console.Components;

/// <summary>A badge's colour. Each is a class in console.css.</summary>
public enum Tone
{
    Plain,
    Good,
    Bad,
    Caution,
    Future,
}
